using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using PuppeteerSharp;

namespace Tda.TestSupport;

/// <summary>What happened when a page was opened.</summary>
public sealed record Visit(
    string[] Errors, string[] Requests, string[] ScreenFaults, string[] PrintFaults, int Figures, int MainPages);

/// <summary>A headless Chromium from the PATH, started when first needed.</summary>
public sealed class Chromium : IAsyncLifetime
{
    // The text width of an A4 page with the report's margins, in CSS pixels.
    private const int PrintWidth = 680;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("tda-report-");
    private IBrowser _browser;

    public static string Executable { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(_ => (string[])["chromium", "chromium-browser", "google-chrome"], Path.Combine).FirstOrDefault(File.Exists);

    public static string ReasonToSkip => Executable is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI"))
        ? "Needs chromium on the PATH."
        : null;

    public static Task<IBrowser> Launch(DirectoryInfo folder) => Puppeteer.LaunchAsync(new()
    {
        ExecutablePath = Executable ?? throw new FileNotFoundException("CI needs chromium on the PATH."),
        UserDataDir = Path.Combine(folder.FullName, "profile"),
        Timeout = 120_000,
        Args =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            .. Environment.IsPrivilegedProcess ? (string[])["--no-sandbox"] : [],
        ],
    });

    public async Task<Visit> Open(string html)
    {
        _browser ??= await Launch(_folder);
        var file = new Uri(Path.Combine(_folder.FullName, Path.GetRandomFileName() + ".html"));
        await File.WriteAllTextAsync(file.LocalPath, html);
        var (errors, requests) = (new ConcurrentQueue<string>(), new ConcurrentQueue<string>());
        await using var page = await _browser.NewPageAsync();
        page.Console += (_, logged) => errors.Enqueue(logged.Message.Text);
        page.PageError += (_, error) => errors.Enqueue(error.Message);
        page.Request += (_, sent) => requests.Enqueue(sent.Request.Url);
        await page.GoToAsync(file.AbsoluteUri, timeout: 120_000);

        var findFaults = await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "Support", "layout-faults.js"));
        List<string> onScreen = [];
        foreach (int width in (int[])[1000, 390])
        {
            await page.SetViewportAsync(new() { Width = width, Height = 800 });
            onScreen.AddRange((await page.EvaluateExpressionAsync<string[]>(findFaults)).Select(fault => $"At {width}: {fault}"));
        }

        await page.EmulateMediaTypeAsync(PuppeteerSharp.Media.MediaType.Print);
        await page.SetViewportAsync(new() { Width = PrintWidth, Height = 800 });
        var inPrint = await page.EvaluateExpressionAsync<string[]>(findFaults);
        var figures = await page.EvaluateExpressionAsync<int>(
            "[...document.querySelectorAll('figure svg')].filter(svg => svg.getBoundingClientRect().height > 50).length");
        await page.EvaluateExpressionAsync("document.querySelectorAll('.appendix').forEach(part => part.remove())");
        byte[] pdf = await page.PdfDataAsync(new() { Format = PuppeteerSharp.Media.PaperFormat.A4 });
        return new(
            [.. errors],
            [.. requests.Where(url => url != file.AbsoluteUri && !url.StartsWith("data:", StringComparison.Ordinal))],
            [.. onScreen],
            inPrint,
            figures,
            Regex.Count(Encoding.Latin1.GetString(pdf), @"/Type /Page\b"));
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _folder.Delete(recursive: true);
    }
}

internal sealed class ChromiumFactAttribute : FactAttribute
{
    public ChromiumFactAttribute() => Skip = Chromium.ReasonToSkip;
}

internal sealed class ChromiumTheoryAttribute : TheoryAttribute
{
    public ChromiumTheoryAttribute() => Skip = Chromium.ReasonToSkip;
}
