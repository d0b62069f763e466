using System.Numerics.Tensors;
using static System.FormattableString;

namespace Tda.Core.Preparation;

/// <summary>
/// Takes the missing codes out of a study: those that were stated, and any usual one that no measurement could be.
/// </summary>
internal static class CodeFinder
{
    // Beside other negative values, a code must lie this many of their ranges below them.
    private const double RangesBelow = 5;

    // A larger conventional code could be a measurement.
    private const double MaxCode = -9;

    /// <summary>The sample without them, the settings with those that were found, and a warning for each such column.</summary>
    public static (Dataset Sample, TdaSettings Settings, List<TdaWarning> Warnings) Read(Dataset sample, TdaSettings settings)
    {
        var options = settings.Markers.ToList();
        var warnings = new List<TdaWarning>();
        var ofMarkers = MissingCodes.Of(settings.Markers);
        MarkerColumn[] columns = [.. sample.Columns.Zip(sample.Markers, (column, name) => Without(column, name, isMarker: true))];
        Covariate[] covariates =
        [
            .. sample.Covariates.Select(covariate => covariate.Levels.Count == 0
                && settings.Covariates!.Contains(covariate.Name) && covariate.Values.ToArray() is var values
                    ? new(covariate.Name, Without(new(values, values), covariate.Name, isMarker: false).Lower, [])
                    : covariate),
        ];
        return (sample with { Columns = columns, Covariates = covariates }, settings with { Markers = options }, warnings);

        MarkerColumn Without(MarkerColumn column, string name, bool isMarker)
        {
            var place = options.FindIndex(stated => stated.Name == name);
            var own = place < 0 ? new(name) : options[place];
            var stated = MissingCodes.Of([own]);
            column = stated.Numbers.Length == 0 ? column : column.Without(cell => cell.IsExact && stated.Contains(cell.Lower));
            if (Find(column, isMarker ? MissingCodes.None : ofMarkers) is not [_, ..] found)
            {
                return column;
            }

            string[] codes = [.. found.Select(code => Invariant($"{code}"))];
            options.RemoveAll(other => other.Name == name);
            options.Add(own with { MissingCodes = [.. own.MissingCodes ?? [], .. codes] });
            var rows = column.Lower.Count(found.Contains);
            warnings.Add(new(
                TdaWarningKind.MissingCode,
                isMarker ? name : null,
                Invariant($"{(isMarker ? "Marker" : "Covariate")} '{name}' is {string.Join(" or ", codes)} in {rows} rows, ")
                + "which no measurement could be. That was read as missing, and is saved as a code."));
            return column.Without(cell => cell.IsExact && found.Contains(cell.Lower));
        }
    }

    // A covariate also has the markers' codes, where they lie outside its range.
    private static double[] Find(MarkerColumn column, MissingCodes borrowed)
    {
        if (column.Upper.Length == 0
            || (borrowed.Numbers.Length == 0 && !(TensorPrimitives.MinNumber<double>(column.Upper) <= MaxCode)))
        {
            return [];
        }

        var isCode = column.Lower.Zip(column.Upper, (lower, upper) => new Observation(lower, upper))
            .Where(cell => !cell.IsMissing)
            .ToLookup(cell => cell.IsExact && ((cell.Lower <= MaxCode && MissingCodes.IsConventional(cell.Lower)) || borrowed.Contains(cell.Lower)), cell => cell.Value);
        if (!isCode[false].Any())
        {
            return [];
        }

        var (least, most) = (isCode[false].Min(), isCode[false].Max());
        return [.. isCode[true].Distinct().Order().Where(code => borrowed.Contains(code)
            ? code < least || code > most
            : least >= 0 || code < least - (RangesBelow * (most - least)))];
    }
}
