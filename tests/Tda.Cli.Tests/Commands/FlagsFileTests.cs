using System.CommandLine;
using Tda.Cli.Commands;

namespace Tda.Cli.Tests.Commands;

public class FlagsFileTests : ToolTest
{
    private const string Flags = """
        # The study.
        --label Final diagnosis  # as the board decided
        --markers "AFP, serum,Sample #" \
        --where=Site=A --model lstda
        --folds 3
        """;

    [Fact]
    public void A_file_gives_each_command_its_flags_and_the_command_line_overrides_it()
    {
        var root = new Command("tda") { new FitCommand(), new CompareCommand(), new ScoreCommand() };
        string[] Expanded(params string[] words) =>
            FlagsFile.Expand([.. words, "--flags", Save(Flags, "study.txt")], root, new Silence());

        Assert.Equal(
            ["fit", "x.csv", "--model", "tda", "--label", "Final diagnosis", "--markers", "AFP, serum,Sample #", "--where", "Site=A"],
            Expanded("fit", "x.csv", "--model", "tda"));
        Assert.Equal(["score", "m.zip", "x.csv", "--where", "Site=A"], Expanded("score", "m.zip", "x.csv"));
    }

    [Fact]
    public void A_fit_takes_its_label_from_the_file()
    {
        var outcome = Succeed(
            "fit", Example("liver-study.csv"), "--flags", Save("--label Diagnosis\n--markers AFP\n--folds 3\n"), "--json");
        Assert.Equal(["AFP"], outcome.Json.GetProperty("markers").EnumerateArray().Select(name => name.GetString()));
        Assert.Contains("Not used by 'tda fit'", outcome.Error);
    }

    [Theory]
    [InlineData("--lable Diagnosis", "line 1: '--lable' is not understood. Did you mean '--label'?")]
    [InlineData("\nlabel Diagnosis", "line 2: \"label Diagnosis\" is not a flag")]
    public void A_slip_in_the_file_is_named_by_its_line(string text, string cause) =>
        Assert.Contains(cause, Refusal("fit", Example("liver-study.csv"), "--flags", Save(text)));

    [Fact]
    public void The_file_of_flags_is_never_the_output()
    {
        var path = Save("--label Diagnosis");
        Assert.Contains("would replace", Refusal("fit", Example("liver-study.csv"), "--flags", path, "--out", path));
    }

    [Fact]
    public void The_command_to_repeat_has_bare_file_names_and_quotes_what_a_shell_would_split()
    {
        string[] words = ["fit", PathOf("my study.csv"), "--label", "Cost $", "--markers", "A/G,B", "--out=" + PathOf("m.zip")];
        Assert.Equal(
            "tda fit \"my study.csv\" --label 'Cost $' --markers A/G,B --out m.zip",
            Repetition.Command(new Command("tda") { new FitCommand() }.Parse(words)));
    }
}
