using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Data;

/// <summary>
/// Covariates are columns of their own, beside the feature vector: numbers, or text for categories. A model finds them by name.
/// </summary>
internal static class CovariateColumns
{
    public static void Check(SchemaShape schema, IEnumerable<string> names)
    {
        foreach (var column in names.Select(name => Columns.Find(schema, name, "covariate")))
        {
            Columns.Require(
                column.Kind == SchemaShape.Column.VectorKind.Scalar
                    && (Columns.IsNumeric(column) || column.ItemType is TextDataViewType),
                column,
                "covariate",
                "Use one number, or text for a category. It needs no encoding.");
        }
    }

    /// <summary>The columns that a model reads, in the order of its inputs. None if it has no covariates.</summary>
    public static DataViewSchema.Column[] Of(Adjustment? adjustment, DataViewSchema schema)
    {
        if (adjustment is null)
        {
            return [];
        }

        Check(Shapes.Of(schema), adjustment.Inputs);
        return [.. adjustment.Inputs.Select((name, input) =>
            schema[name].Type is TextDataViewType == adjustment.IsCategorical(input)
                ? schema[name]
                : throw adjustment.WrongKind(input))];
    }

    /// <summary>The same as a pipeline's input: floats, and text for categories.</summary>
    public static DataViewSchema.DetachedColumn[] Declared(Adjustment? adjustment) =>
    [
        .. (adjustment?.Inputs ?? []).Select((name, input) =>
            new DataViewSchema.DetachedColumn(
                name, adjustment!.IsCategorical(input) ? TextDataViewType.Instance : NumberDataViewType.Single)),
    ];

    /// <summary>For a route that hands a model its feature vector and nothing else.</summary>
    public static void Refuse(TdaModel model, string route, string remedy)
    {
        if (model.Adjustment is not null)
        {
            throw new NotSupportedException(
                $"{route} gives a model its markers alone, and this one takes covariates too. {remedy}");
        }
    }

    /// <summary>The sample with covariates that were read row by row.</summary>
    public static TdaSample AddTo(TdaSample sample, IEnumerable<CovariateValue[]> rows)
    {
        foreach (var column in rows.SelectMany(row => row).GroupBy(value => value.Covariate))
        {
            sample = column.First().Number is null
                ? sample.WithCovariate(column.Key, column.Select(value => value.Level))
                : sample.WithCovariate(column.Key, column.Select(value => value.Number!.Value));
        }

        return sample;
    }
}
