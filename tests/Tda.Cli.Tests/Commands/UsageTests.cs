using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace Tda.Cli.Tests.Commands;

public class UsageTests : ToolTest
{
    public static TheoryData<string> Commands =>
        ["check", "fit", "score", "validate", "plan", "compare", "panels", "report", "simulate", "export", "calculator"];

    [Theory]
    [InlineData("fti", "Did you mean 'fit'?")]
    [InlineData("fit DATA", "--label")]
    [InlineData("fit DATA --lable Diagnosis", "Did you mean '--label'?")]
    [InlineData("fit DATA --label Diagnosis --markers AFP,PVI", "Did you mean 'PIV'?")]
    [InlineData("fit DATA --label Diagnosis --markers AFP, PIV", "quotation marks")]
    [InlineData("fit DATA --label Diagnosis --markers AFP,Diagnosis", "is the label")]
    [InlineData("fit DATA --label Diagnosis --model lr", "one of auto, tda")]
    [InlineData("fit DATA --label Diagnosis --prevalence 2%", "between 0 and 1")]
    [InlineData("fit DATA --label Diagnosis --lower-limit AFP=0,6", "NAME=AMOUNT")]
    [InlineData("fit DATA --label Diagnosis --out DATA", "would replace")]
    [InlineData("fit absent.csv --label Diagnosis", "no file 'absent.csv'")]
    [InlineData("compare DATA --label Diagnosis --holdout 5 --folds 5", "Choose one")]
    [InlineData("compare DATA --label Diagnosis --methods lightgmb", "Did you mean 'lightgbm'?")]
    [InlineData("simulate --scenario a-norml", "Did you mean 'a-normal'?")]
    [InlineData("simulate --reps 0", "from 1 to")]
    public void A_slip_ends_with_status_2_and_its_remedy(string line, string remedy)
    {
        var data = Save(File.ReadAllBytes(Example("liver-study.csv")));
        Assert.Contains(remedy, Refusal([.. line.Split(' ').Select(word => word == "DATA" ? data : word)]));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_has_examples_and_the_manual_has_every_flag(string command)
    {
        var help = Succeed(command, "--help").Output;
        Assert.Contains($"Examples:{Environment.NewLine}  tda {command} ", help);
        Assert.DoesNotMatch(@"(?m)^  --.{110}", help);
        var manual = File.ReadAllText(Path.Combine(SharedData.Repository, "docs", "flags.md"));
        Assert.All(Regex.Matches(help, "--[a-z-]+"), flag => Assert.Contains(flag.Value, manual));
    }

    [Fact]
    public void Help_puts_the_few_flags_of_a_first_run_on_top()
    {
        string[] parts = Succeed("report", "--help").Output.ReplaceLineEndings("\n").Split("\n\n");

        Assert.Equal(
            ["--label", "--positive", "--classes", "--out", "--prevalence"],
            Regex.Matches(parts[2], "(?m)(?<=^  )--[a-z-]+").Select(flag => flag.Value));
    }

    [Fact]
    public void The_program_itself_reads_a_pipe_and_writes_UTF_8_in_any_locale()
    {
        var start = new ProcessStartInfo(
            "dotnet", [Path.Combine(AppContext.BaseDirectory, "tda.dll"), "score", FitLiver(), "-"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            Environment = { ["LC_ALL"] = "de_DE.ISO-8859-1" },
        };
        using var tool = Process.Start(start);
        tool.StandardInput.BaseStream.Write("β,AFP\nx,3.5\n"u8);
        tool.StandardInput.Close();
        var output = tool.StandardOutput.ReadToEnd();
        tool.WaitForExit();
        Assert.Equal((0, Succeed("score", PathOf("model.zip"), Save("β,AFP\nx,3.5\n")).Output), (tool.ExitCode, output));
    }
}
