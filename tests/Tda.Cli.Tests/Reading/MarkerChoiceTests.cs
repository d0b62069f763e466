using Tda.Cli.Studies;
using Tda.MLNet;

namespace Tda.Cli.Tests.Reading;

public class MarkerChoiceTests : StudyTest
{
    [Fact]
    public void Only_measurements_are_taken_and_each_column_left_out_has_its_reason()
    {
        var request = Forty(",SubjectID,counter,visit_date,batch,sex,blank,same,NO,ID1,code", i =>
            $"{i},{1000 + (i * 37 % 101)},{i * 7 % 40},{45000 + (i * 13 % 50)},{i % 3},{"FM"[i % 2]},,5,{i * 11 % 17},{i * 3 % 7}.5,{(i < 20 ? 1 : 2)}");
        Assert.Equal(["NO", "ID1"], Read(request).Sample.Markers);
        Assert.All(
            ["(no name): #2", "(identifier): 'SubjectID', 'counter'", "(date): 'visit_date'", "code): 'batch'", "(text): 'sex'",
                "(empty): 'blank'", "(constant): 'same'", "(restates the label): 'code'", "2 markers: 'NO', 'ID1'"],
            note => Assert.Contains(note, Said));
    }

    [Fact]
    public void Columns_that_give_the_label_away_are_left_out_or_stop_until_named()
    {
        var request = Forty("id,stage,size,A", i => $"{i},{(i < 20 ? "" : "II")},{i}.5,{i * 11 % 17}");
        Assert.Contains("Marker 'size' may give the label away: alone it has an AUC of 1.000", Refusal(request));
        Read(request with { Excluded = ["size"] });
        Assert.Contains("Column 'id' gives the label away", Said);
        Assert.Contains("Column 'stage' gives the label away: it is filled in for cases only", Said);
        Read(request with { Markers = ["size,A"] });
        Assert.Contains("Warning: Marker 'size' may give the label away", Said);
        Assert.DoesNotContain("'A' may", Said);
    }

    [Fact]
    public void A_named_column_of_yes_and_no_is_read_as_1_and_0() =>
        Assert.Equal(
            "1:1 0:0 1:missing", Show(Read(Request("disease,smoker\n1,Yes\n0,no\n1,\n") with { Markers = ["SMOKER"] }).Sample));

    [Fact]
    public void Negative_among_concentrations_is_not_zero() =>
        Assert.Contains("line 3: \"negative\"", Refusal(Request("disease,A\n1,5\n0,negative\n1,7\n")));

    [Fact]
    public void A_stated_limit_gives_its_number_to_cells_that_have_none()
    {
        var study = Read(Request("disease,A,B\n1,5,1\n0,<LOD,2\n") with { LowerLimits = [new("a", 0.6)], Excluded = ["B"] });
        Assert.Equal("1:5 0:<0.6", Show(study.Sample));
        Assert.Equal([new TdaMarkerOptions("A") { LowerLimit = 0.6 }], study.MarkerOptions);
    }

    [Fact]
    public void Covariates_and_groups_follow_the_labelled_rows_and_are_no_markers()
    {
        var study = Read(Request("disease,who,age,cause,A\n1,7,50,HBV,1\n,8,1,x,1\n0,9,,hbv,2\n1,7,61,,3\n0,6,40,HCV,4\n") with
        {
            Covariates = ["age,cause"],
            Group = "who",
        });
        Assert.Equal(["A"], study.Sample.Markers);
        Assert.Equal(
            [("age", ""), ("cause", "HBV HCV")],
            study.Covariates.Select(covariate => (covariate.Name, string.Join(' ', covariate.Levels))));
        Assert.Equal(["7", "9", "7", "6"], study.Sample.Patients);
    }

    [SharedTheory]
    [InlineData("pancreas_urine", "diagnosis", "3")]
    [InlineData("ovarian", "TYPE", "0")]
    [InlineData("breast_coimbra", "Classification", "2")]
    [InlineData("hcv", "Category", "1=Hepatitis,2=Fibrosis,3=Cirrhosis")]
    [InlineData("liver_ilpd", "Problem", "1")]
    [InlineData("kidney_ckd", "classification", "ckd")]
    public void A_raw_file_gives_its_clean_twin(string name, string label, string positive)
    {
        var twin = SharedData.Study(name);
        var request = new StudyRequest(Path.Combine(SharedData.Folder, "data", "raw", name + ".csv"), label)
        {
            Positive = [positive],
        };
        Assert.Equal(Show(twin), Show(Read(request with { Markers = [string.Join(',', twin.Markers)] }).Sample));
        Assert.DoesNotContain(
            Read(request).Sample.Markers, marker => marker.EndsWith("id", StringComparison.OrdinalIgnoreCase));
    }

    [SharedFact]
    public void Every_column_of_a_clean_study_is_a_marker() => Assert.All(SharedData.StudyNames, name =>
        Assert.Equal(
            Show(SharedData.Study(name)),
            Show(Read(new StudyRequest(Path.Combine(SharedData.Folder, "data", name + ".csv"), "disease")).Sample)));

    // Twenty controls, then twenty cases.
    private StudyRequest Forty(string header, Func<int, string> row) =>
        Request($"disease,{header}\n" + string.Concat(Enumerable.Range(0, 40).Select(i => $"{i / 20},{row(i)}\n")));
}
