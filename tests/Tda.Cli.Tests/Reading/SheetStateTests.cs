using Tda.Cli.Studies;

namespace Tda.Cli.Tests.Reading;

public class SheetStateTests : StudyTest
{
    private const string Plain = "disease,A,B\n1,5,1.5\n0,7,2.5\n1,9,3.5\n";

    public static TheoryData<string> Workbooks => ["xlsx", "xml"];

    [Theory]
    [InlineData("[<=5]\"<\"0.0;0.0", "<5 7")]
    [InlineData("[Red]\"<\"0.0", "<5 <7")]
    [InlineData("\\<0", "<5 <7")]
    [InlineData("[<6]\"<6\";0.0", "<6 7")]
    [InlineData("[>=7]\"≥ \"0;General", "5 >7")]
    [InlineData("[Red][<6]0.0;[Blue]0.0", "5 7")]
    [InlineData("0.0\" (<10)\"", "5 7")]
    [InlineData("0.0\"%\"", "5 7")]
    public void A_sign_that_the_format_shows_makes_the_cell_a_limit(string format, string expected)
    {
        var sheet = Sheet.Of(Plain);
        sheet.Formats[(1, 1)] = format;
        sheet.Formats[(2, 1)] = format;
        Assert.All(["xlsx", "xml"], kind =>
        {
            var sample = Read(Saved(sheet, kind)).Sample;
            Assert.Equal(expected, $"{sample[0, 0]} {sample[1, 0]}");
            Assert.DoesNotContain("Warning", Said);
        });
    }

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void A_column_that_is_all_percentages_is_no_doubt(string kind)
    {
        var sheet = Sheet.Of(Plain);
        Array.ForEach([1, 2, 3], row => sheet.Formats[(row, 2)] = "0.0%");
        Read(Saved(sheet, kind));
        Assert.DoesNotContain("Warning", Said);

        sheet.Formats.Remove((3, 2));
        Assert.Contains("Column 'B' has 1 plain number (row 4) among", Refusal(Saved(sheet, kind)));
    }

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void Hidden_rows_and_columns_are_noted_and_left_out_on_request(string kind)
    {
        var sheet = Sheet.Of(Plain);
        sheet.HiddenRows.Add(3);
        sheet.HiddenColumns.Add(1);
        Assert.Equal("1:5|1.5 0:7|2.5 1:9|3.5", Show(Read(Saved(sheet, kind)).Sample));
        Assert.Contains("The workbook has 1 hidden row (row 4)", Said);
        Assert.Contains("The workbook hides 'A'", Said);
        Assert.Equal("1:1.5 0:2.5", Show(Read(Saved(sheet, kind) with { Form = new() { SkipsHidden = true } }).Sample));
    }

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void A_formula_needs_its_value_only_where_it_is_read(string kind)
    {
        Assert.Equal("1:5|2 0:7|2.5 1:9|3.5", Show(Read(Saved(Sheet.Of(Plain.Replace("1.5", "=1+1|2")), kind)).Sample));

        var unsaved = Saved(Sheet.Of(Plain.Replace("1.5", "=1+1")), kind);
        Assert.Contains("'B', row 2: the cell is a formula with no saved value", Refusal(unsaved));
        Assert.Equal("1:5 0:7 1:9", Show(Read(unsaved with { Excluded = ["B"] }).Sample));
        Assert.Contains(
            "'disease', row 3: the cell is a formula", Refusal(Saved(Sheet.Of(Plain.Replace("\n0,", "\n=1-1,")), kind)));
    }

    [Fact]
    public void The_zero_that_a_script_writes_for_a_formula_is_no_result()
    {
        var rows = Sheet.Of(Plain.Replace("1.5", "=1-1|0")).Rows;
        Assert.Contains("no saved value", Refusal(Saved(new(rows) { IsCalculatedOnLoad = true }, "xlsx")));
        Assert.Equal(0, Read(Saved(new(rows), "xlsx")).Sample[0, 1].Value);
    }

    [Theory]
    [InlineData("xlsx")]
    [InlineData("xml")]
    [InlineData("html")]
    public void A_merged_title_is_no_header_and_a_wholly_merged_row_is_one_patient(string kind)
    {
        var sheet = Sheet.Of("Liver study,,\ndisease,A,B\n1,5,1.5\n,,\n0,7,2.5\n");
        sheet.Merges.AddRange([(0, 0, 1, 3), (2, 0, 2, 1), (2, 1, 2, 1), (2, 2, 2, 1)]);
        var sample = Read(Saved(sheet, kind)).Sample;
        Assert.Equal(["A", "B"], sample.Markers);
        Assert.Equal("1:5|1.5 0:7|2.5", Show(sample));
    }

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void Units_under_names_that_are_merged_down_stay_units(string kind)
    {
        var sheet = Sheet.Of(Plain.Replace("B\n", "B\n,ng/mL,(U/L)\n"));
        sheet.Merges.Add((0, 0, 2, 1));
        Assert.Equal(new Dictionary<string, string> { ["A"] = "ng/mL", ["B"] = "U/L" }, Read(Saved(sheet, kind)).Units);
    }

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void Random_state_gives_a_sample_or_a_refusal(string kind) => Assert.All(Enumerable.Range(
        0, FuzzRounds(100)), seed =>
    {
        var random = new Random(seed);
        string[] pieces =
        [
            "\"<\"", "[<5]", "[=7]", "[Red]", "0", "0.0", "%", ";", "\\", "\"", "E+0", "?/?", "#,", "@", "_", "*", ">",
            "d", "[h]", "General",
        ];
        var sheet = Sheet.Of(Plain.Replace("3.5", random.GetItems(["=1", "=1|0", "1e308", "-0", "1e999", ""], 1)[0]));
        for (var i = 0; i < 3; i++)
        {
            sheet.Formats[(random.Next(4), random.Next(3))] = string.Concat(random.GetItems(pieces, random.Next(1, 6)));
            sheet.Merges.Add((random.Next(4), random.Next(3), random.Next(1, 3), random.Next(1, 3)));
        }

        sheet.Damage = xml => string.Concat(
            xml.Select(letter => char.IsAsciiDigit(letter) && random.Next(40) == 0 ? $"{random.Next(-2, 300)}" : $"{letter}"));
        var error = Record.Exception(() => Read(Saved(sheet, kind)));
        Assert.True(error is null or InputException, error?.ToString());
    });

    private StudyRequest Saved(Sheet sheet, string kind) => new(Save(sheet.As(kind), "data.xls"), "disease");
}
