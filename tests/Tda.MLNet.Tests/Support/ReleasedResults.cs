using System.Globalization;

namespace Tda.MLNet.Tests;

/// <summary>The patients of Formats/1.1, and a pipeline's results for them as they are kept beside each zip.</summary>
internal static class ReleasedResults
{
    public static IDataView Patients(MLContext ml, string path) => ml.Data.LoadFromTextFile(path, new TextLoader.Options
    {
        Separators = [','],
        HasHeader = true,
        MissingRealsAsNaNs = true,
        Columns =
        [
            .. File.ReadLines(path).First().Split(',').Select((name, j) => new TextLoader.Column(name, Kind(name), j)),
        ],
    });

    /// <summary>One column's value for each patient. A vector's slots are set apart by spaces.</summary>
    public static string[] Of(IDataView scored, string column) =>
    [
        .. scored.Preview().ColumnView.Last(each => each.Column.Name == column).Values.Select(value => value switch
        {
            VBuffer<float> numbers => string.Join(' ', numbers.DenseValues().Select(number => Text(number))),
            VBuffer<bool> flags => string.Join(' ', flags.DenseValues()),
            _ => Text(value),
        }),
    ];

    private static DataKind Kind(string column) => column switch
    {
        "Diagnosis" or "Sex" or "Text" => DataKind.String,
        "Label" => DataKind.Boolean,
        _ => DataKind.Single,
    };

    private static string Text(object value) => Convert.ToString(value, CultureInfo.InvariantCulture);
}
