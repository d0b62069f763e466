using Tda.Cli.Studies;
using Tda.Cli.Tables;

namespace Tda.Cli.Tests;

public sealed class RowChoiceTests : StudyTest
{
    private const string TwoCohorts = """
        disease,cohort,stage,A,B
        ,,,ng/mL,
        1,one,I,1.5,
        0,one,,2.5,
        ,one,,9.5,
        1,"two, late",II,<3.5,7
        0,"two, late",,4.5,8
        0,1=old,,5.5,9
        """;

    [Theory]
    [InlineData("cohort=ONE", "1:1.5 0:2.5")]
    [InlineData("cohort=two, late", "1:<3.5 0:4.5")]
    [InlineData("cohort=1=old,one", "1:1.5 0:2.5 0:5.5")]
    [InlineData("stage=I,", "1:1.5 0:2.5 0:4.5 0:5.5")]
    public void Where_keeps_the_rows_with_one_of_the_values(string where, string expected) =>
        Assert.Equal(
            expected, Show(Read(Request(TwoCohorts) with { Markers = ["A"], Form = new() { Where = [where] } }).Sample));

    [Fact]
    public void Value_that_no_row_has_is_refused() => Assert.Contains(
        "no row has 'oen' in column 'cohort'. Did you mean 'one'?",
        Refusal(Request(TwoCohorts) with { Form = new() { Where = ["cohort=1=old,oen"] } }));

    [Fact]
    public void Flow_counts_each_row_once_with_its_reason()
    {
        var study = Read(Request(TwoCohorts) with { Form = new() { Where = ["cohort=one"] } });

        Assert.Equal(6, study.Flow.RowsRead);
        Assert.Equal([new Exclusion("cohort is not one", 3), new Exclusion("disease is not recorded", 1)], study.Flow.LeftOut);
        Assert.Equal("ng/mL", study.Units["A"]);
    }

    [Fact]
    public void Validation_rows_do_not_choose_the_markers()
    {
        var request = Request(TwoCohorts) with { References = ["B"], Subgroups = ["stage"] };
        var (development, validation) = StudyReader.ReadSplit(request, "cohort=two, late,1=old", new Silence());

        Assert.Equal("1:1.5 0:2.5", Show(development.Sample));
        Assert.Equal("1:<3.5 0:4.5 0:5.5", Show(validation.Sample));
        Assert.Equal([7, 8, 9], validation.References[0].Cells.Select(cell => cell.Value));
        Assert.Equal(["II", null, null], validation.Subgroups[0].Levels);
    }

    [Theory]
    [InlineData("PatientID", "", 20)]
    [InlineData("Kennung", "", 20)]
    [InlineData("PatientID", "none", 40)]
    [InlineData("PlateID", "", 40)]
    [InlineData("PlateID", "PlateID", 20)]
    public void Identifier_that_repeats_is_the_group(string name, string group, int patients)
    {
        var rows = Enumerable.Range(0, 40).Select(i => $"P{i / 2},{i / 2 % 2},{i}.5\n");
        var study = Read(Request($"{name},disease,A\n" + string.Concat(rows)) with { Group = group is "" ? null : group });

        Assert.Equal(patients, study.Sample.PatientCount);
        Assert.Equal(patients == 20 && group is "", Said.Contains("taken as --group", StringComparison.Ordinal));
    }

    [SharedTheory]
    [InlineData("duchenne", 125)]
    [InlineData("prostate_psa", 141)]
    public void Real_repeats_are_grouped_by_patient(string name, int patients) =>
        Assert.Equal(
            patients,
            Read(new StudyRequest(
                Path.Combine(SharedData.Folder, "data", "repeats", name + ".csv"), "disease")).Sample.PatientCount);
}
