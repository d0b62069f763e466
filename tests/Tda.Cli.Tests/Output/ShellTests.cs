using System.Diagnostics;

namespace Tda.Cli.Tests.Output;

/// <summary>What only a real process shows: its standard streams, pipes and limits.</summary>
public class ShellTests : ToolTest
{
    private const string Patients = "AFP,PIV,OPN,DKK\n5,20,100,400\n";

    [LinuxTheory]
    [InlineData("tda score model.zip - --out data.csv < data.csv")]
    [InlineData("cat data.csv | tda score model.zip - --out data.csv")]
    public void Standard_input_is_never_the_output(string line)
    {
        var outcome = Shell(line);
        Assert.Equal(2, outcome.Status);
        Assert.Contains("would replace", outcome.Error);
        Assert.Equal(Patients, File.ReadAllText(PathOf("data.csv")));
    }

    [LinuxTheory]
    [InlineData("mkfifo pipe; timeout 60 cat pipe & tda score model.zip data.csv --out pipe; wait; test -p pipe")]
    [InlineData("ln -s /dev/stdout link; tda score model.zip data.csv --out link; test -L link")]
    public void A_pipe_is_written_into_and_stays_a_pipe(string line)
    {
        var outcome = Shell(line);
        Assert.Equal(0, outcome.Status);
        Assert.StartsWith("AFP,PIV,OPN,DKK,Score,", outcome.Output);
    }

    // The runtime maps its own code through a file, which the limit would forbid too.
    [LinuxTheory]
    [InlineData("tda fit absent.csv --label A 2> /dev/full", "Cannot write to standard error")]
    [InlineData(
        "yes 5,20,100,400 | head -9000 >> data.csv; export DOTNET_EnableWriteXorExecute=0; ulimit -f 200; tda score model.zip data.csv --out scores.csv 2>&1",
        "limit on the size of a file")]
    public void A_failed_write_ends_with_status_1_and_a_plain_message(string line, string message)
    {
        var outcome = Shell(line);
        Assert.Equal(1, outcome.Status);
        Assert.Contains(message, outcome.Output);
        Assert.Equal(["data.csv", "model.zip"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
    }

    // A shell starts a background job deaf to Ctrl-C, and nohup leaves one deaf to a hang-up. env undoes both.
    [LinuxTheory]
    [InlineData("HUP")]
    [InlineData("TERM")]
    [InlineData("INT")]
    public void A_signal_in_the_middle_of_a_write_leaves_no_draft_and_the_older_file(string signal)
    {
        var outcome = Shell($"""
            yes 5,20,100,400 | head -2000000 >> data.csv; echo older > scores.csv
            env --default-signal dotnet "$tool" score model.zip data.csv --out scores.csv &
            until [ -s .tda-*.tmp ] || ! kill -0 $!; do sleep 0.02; done
            kill -{signal} $! && wait $!
            """);

        Assert.InRange(outcome.Status, 129, 143);
        Assert.Equal(["data.csv", "model.zip", "scores.csv"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
        Assert.Equal("older\n", File.ReadAllText(PathOf("scores.csv")));
    }

    private Outcome Shell(string line)
    {
        FitLiver();
        Save(Patients);
        var tool = Path.Combine(AppContext.BaseDirectory, "tda.dll");
        var start = new ProcessStartInfo("sh", ["-c", $"tool='{tool}'; tda() {{ dotnet \"$tool\" \"$@\"; }}; {line}"])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var shell = Process.Start(start);
        var output = shell.StandardOutput.ReadToEnd();
        var error = shell.StandardError.ReadToEnd();
        shell.WaitForExit();
        return new(shell.ExitCode, output, error);
    }
}
