using Tda.Cli.Output;

namespace Tda.Cli.Tests.Output;

public class SafeFileTests : Scratch
{
    [Fact]
    public void A_full_disk_leaves_the_older_file_and_nothing_else()
    {
        var path = Save("older", "out.csv");
        var error = Assert.Throws<IOException>(() => new SafeFile(path).Write(
            stream =>
            {
                stream.Write(new byte[100_000]);
                throw new IOException("No space left on device");
            },
            default));
        Assert.Contains("No space left", error.Message);
        Assert.Equal([path], Directory.GetFiles(Folder));
        Assert.Equal("older", File.ReadAllText(path));
    }

    [Fact]
    public void An_interrupt_removes_the_draft_before_the_writer_returns()
    {
        var path = Save("older", "out.csv");
        using var interrupt = new CancellationTokenSource();
        string[] afterInterrupt = null;
        Assert.Throws<OperationCanceledException>(() => new SafeFile(path).Write(
            stream =>
            {
                stream.Write("newer"u8);
                interrupt.Cancel();
                afterInterrupt = Directory.GetFiles(Folder);
            },
            interrupt.Token));
        Assert.Equal([path], afterInterrupt);
        Assert.Equal("older", File.ReadAllText(path));
    }

    [Fact]
    public void A_replaced_file_stays_as_private_as_it_was()
    {
        var path = Save("older", "out.csv");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        var before = new FileInfo(path).UnixFileMode;
        new SafeFile(path).Write(stream => stream.Write("newer"u8), default);
        Assert.Equal(("newer", before), (File.ReadAllText(path), new FileInfo(path).UnixFileMode));
    }

    [Fact]
    public void An_input_is_never_the_output() =>
        Assert.Contains(
            "would replace",
            Assert.Throws<InputException>(() => new SafeFile(Path.Combine(Folder, ".", "data.csv"), Save("data"))).Message);

    [LinuxTheory]
    [InlineData("linked/data.csv", "real/data.csv")]
    [InlineData("real/data.csv", "linked/data.csv")]
    [InlineData("real/alias.csv", "real/data.csv")]
    public void An_input_reached_through_a_link_is_never_the_output(string output, string input)
    {
        Directory.CreateDirectory(PathOf("real"));
        Directory.CreateSymbolicLink(PathOf("linked"), "real");
        File.CreateSymbolicLink(PathOf("real/alias.csv"), "../linked/data.csv");
        Save("", "real/data.csv");
        Assert.Contains(
            "would replace", Assert.Throws<InputException>(() => new SafeFile(PathOf(output), PathOf(input))).Message);
    }

    [Fact]
    public void An_empty_file_is_not_taken_for_a_device()
    {
        var path = Save("", "out.csv");
        Assert.Throws<IOException>(() => new SafeFile(path).Write(
            stream =>
            {
                stream.Write("half"u8);
                throw new IOException("No space left on device");
            },
            default));
        Assert.Empty(File.ReadAllText(path));
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(2, false)]
    public void A_move_onto_an_open_file_is_tried_again(int attempts, bool succeeds)
    {
        var calls = 0;
        void Move() => _ = ++calls > 2 ? calls : throw new UnauthorizedAccessException();
        Assert.Equal(succeeds, Record.Exception(() => SafeFile.Persist(Move, attempts, TimeSpan.Zero, default)) is null);
        Assert.Equal(attempts, calls);
    }

    [Fact]
    public void A_missing_folder_is_refused_before_any_work() =>
        Assert.Contains("no folder", Assert.Throws<InputException>(() => new SafeFile(PathOf("absent/out.csv"))).Message);
}
