namespace Tda.Cli.Tests.Reading;

public class LabelTests : StudyTest
{
    [Theory]
    [InlineData("1", "0")]
    [InlineData("Yes", "no")]
    [InlineData("TRUE", "FALSE")]
    [InlineData("case ", "Control")]
    [InlineData("malignant", "benign")]
    public void Words_that_leave_no_doubt_need_no_flag_and_the_reading_is_said(string sick, string well)
    {
        Assert.Equal("0:1 1:2", Show(Read(Request($"disease,A\n{well},1\n{sick},2\n")).Sample));
        Assert.Contains($"Cases: disease = '{sick.Trim()}'", Said);
    }

    [Theory]
    [InlineData("disease", "1", "2")]
    [InlineData("disease", "M", "B")]
    [InlineData("disease", "-1", "1")]
    [InlineData("healthy", "1", "0")]
    [InlineData("is_control", "yes", "no")]
    public void Which_class_is_diseased_is_never_guessed(string label, string first, string second)
    {
        var request = Request($"{label},A\n{first},1\n{second},2\n", label);
        Assert.Contains("--positive", Refusal(request));
        Assert.Equal("0:1 1:2", Show(Read(request with { Positive = [second] }).Sample));
    }

    [Fact]
    public void Rows_in_neither_class_are_left_out_and_named()
    {
        var request = Request("disease,A\n1.0,1\n2,2\n3,3\nNA,4\n4,5\n") with { Positive = ["3,4"], Negative = ["1"] };
        Assert.Equal("0:1 1:3 1:5", Show(Read(request).Sample));
        Assert.Contains("neither cases nor controls: '2' (line 3)", Said);
        Assert.Contains("Left out 1 row with no label in 'disease': line 5", Said);
    }

    [Fact]
    public void A_misspelt_case_does_not_become_a_control_unnoticed()
    {
        var request = Request("disease,A\nckd,1\nnotckd,2\nnotckd,3\nnotckd,4\ncdk,5\nckd.,6\n") with { Positive = ["CKD"] };
        Assert.Contains("'cdk' (line 6), which may be a slip", Refusal(request));
        Assert.Equal("1:1 0:2 0:3 0:4 1:6", Show(Read(request with { Negative = ["notckd"] }).Sample));
    }

    [Theory]
    [InlineData("sikc", "Did you mean 'sick'?")]
    [InlineData("sick,well", "none both")]
    public void Cases_that_are_not_in_the_file_or_are_everyone_are_refused(string positive, string cause) =>
        Assert.Contains(cause, Refusal(Request("disease,A\nsick,1\nwell,2\n") with { Positive = [positive] }));
}
