namespace Tda.MLNet.Tests;

public sealed class FreshProcessTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("tda-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public async Task Zips_give_the_same_bits_in_a_fresh_process_with_a_decimal_comma()
    {
        var saved = await ChildProgram.RunAsync("Tda.FreshProcess", "save", _folder);
        Assert.True(saved.Status == 0, saved.Output);

        // One zip is swapped, to show that a difference would be seen.
        File.Copy(Path.Combine(_folder, "auto.zip"), Path.Combine(_folder, "swapped.zip"));
        File.Copy(Path.Combine(_folder, "named.txt"), Path.Combine(_folder, "swapped.txt"));
        var (status, output) = await ChildProgram.RunAsync("Tda.FreshProcess", "check", _folder);

        Assert.Equal(1, status);
        Assert.Contains(
            $"10 of 11 zips give the same bits. {Path.Combine(_folder, "swapped.zip")}", output, StringComparison.Ordinal);
    }
}
