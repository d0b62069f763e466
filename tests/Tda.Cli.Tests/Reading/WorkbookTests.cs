using Tda.Cli.Studies;

namespace Tda.Cli.Tests.Reading;

public class WorkbookTests : StudyTest
{
    public static TheoryData<string> Workbooks => ["export.xlsx", "export.xls"];

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void The_sheet_with_the_data_is_found_and_read_as_it_looks(string name)
    {
        var sample = Read(new StudyRequest(Save(File.ReadAllBytes(Fixture(name)), "misnamed.csv"), "diagnosis")).Sample;
        Assert.Equal(["AFP", "PIV µg/L"], sample.Markers);
        Assert.Equal("1:1234.5|<0.6 0:2.25|12.5 1:missing|1.234 0:<0.6|missing", Show(sample));
        Assert.Contains("sheet 'Results'", Said);
        Assert.Contains("header is row 3", Said);
    }

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void A_number_turned_into_a_date_is_refused_by_its_row_and_a_failed_formula_is_missing(string name)
    {
        var request = new StudyRequest(Fixture(name), "Diagnosis2") { Form = new(Sheet: "slips") };
        Assert.Contains("'AFP', row 3: \"2024-05-01\"", Refusal(request with { Markers = ["AFP"] }));
        Assert.Equal("1:missing 0:2.5 1:3.5 0:4.5", Show(Read(request with { Markers = ["PIV"] }).Sample));
    }

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void A_randomly_damaged_workbook_gives_a_sample_or_a_refusal(string name)
    {
        var random = new Random(6);
        var errors = Enumerable.Range(0, FuzzRounds(50)).Select(_ =>
        {
            var bytes = File.ReadAllBytes(Fixture(name));
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            return Record.Exception(() => Read(new StudyRequest(Save(bytes, name), "Diagnosis")));
        }).OfType<Exception>().ToList();
        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.IsType<InputException>(error));
    }

    [Theory]
    [InlineData("default-height-zero.xlsx")]
    [InlineData("column-no-width.xlsx")]
    [InlineData("strict.xlsx")]
    public void What_other_spreadsheets_write_is_the_clean_study(string name) => Assert.Equal(
        Show(Read(new StudyRequest(Fixture("exports/clean.csv"), "Diagnosis")).Sample),
        Show(Read(new StudyRequest(Fixture("misread/" + name), "Diagnosis") { Form = new() { SkipsHidden = true } }).Sample));

    [Theory]
    [InlineData("false-hidden.xlsx", 90, 3)]
    [InlineData("hidden-true.xlsx", 60, 2)]
    public void Only_what_a_spreadsheet_hides_is_hidden(string name, int rows, int markers)
    {
        var sample = Read(new StudyRequest(Fixture("misread/" + name), "Diagnosis") { Form = new() { SkipsHidden = true } }).Sample;
        Assert.Equal((rows, markers), (sample.RowCount, sample.Markers.Count));
    }

    [Fact]
    public void Two_sheets_that_fit_are_not_chosen_between() =>
        Assert.Contains("'Results', 'Slips' could each be the data", Refusal(new StudyRequest(Fixture("export.xlsx"), "AFP")));

    [Fact]
    public void A_mistyped_sheet_gets_a_suggestion() =>
        Assert.Contains(
            "Did you mean 'Results'?",
            Refusal(new StudyRequest(Fixture("export.xlsx"), "Diagnosis") { Form = new(Sheet: "Result") }));

    [Theory]
    [MemberData(nameof(Workbooks))]
    public void A_workbook_cut_short_is_refused(string name) =>
        Assert.Contains(
            "damaged", Refusal(new StudyRequest(Save(File.ReadAllBytes(Fixture(name))[..1500], name), "Diagnosis")));
}
