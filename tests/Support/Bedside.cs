using System.Collections.Concurrent;
using System.Text.Json;
using PuppeteerSharp;

namespace Tda.TestSupport;

/// <summary>What a calculator shows. The figures are null where it shows no result.</summary>
public sealed record Shown(
    double? Score,
    double? Probability,
    double[] Probabilities,
    string Label,
    double[] Contributions,
    string[] Warnings,
    string Text,
    string Next);

/// <summary>A calculator open in Chromium, on a screen as narrow as a phone's.</summary>
public sealed class Bedside : IAsyncLifetime
{
    private const string Read = """
        () => {
          const value = element => element ? Number(element.dataset.value) : null;
          const all = query => [...document.querySelectorAll(query)];
          return {
            score: value(document.getElementById("score")),
            probability: value(document.getElementById("probability")),
            probabilities: all("#probabilities td[data-value]").map(value),
            label: document.getElementById("label")?.textContent ?? null,
            contributions: all("#contributions td[data-value]").map(value),
            warnings: all(".warnings li").map(item => `${item.dataset.kind} ${item.dataset.index}`),
            text: document.querySelector("main").textContent,
                next: document.getElementById("next")?.textContent ?? "",
          };
        }
        """;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("tda-calculator-");
    private IBrowser _browser;

    public IPage Page { get; private set; }

    /// <summary>Every console message, script error and request since the page was opened.</summary>
    public ConcurrentQueue<string> Faults { get; } = new();

    public async Task Open(string html, bool atStudyShares = true)
    {
        _browser ??= await Chromium.Launch(_folder);
        var file = new Uri(Path.Combine(_folder.FullName, Path.GetRandomFileName() + ".html"));
        await File.WriteAllTextAsync(file.LocalPath, html);
        await (Page?.CloseAsync() ?? Task.CompletedTask);
        Faults.Clear();
        Page = await _browser.NewPageAsync();
        Page.Console += (_, logged) => Faults.Enqueue(logged.Message.Text);
        Page.PageError += (_, error) => Faults.Enqueue(error.Message);
        Page.Request += (_, sent) =>
        {
            if (sent.Request.Url != file.AbsoluteUri && !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal))
            {
                Faults.Enqueue(sent.Request.Url);
            }
        };
        await Page.SetViewportAsync(new() { Width = 320, Height = 640 });
        await Page.GoToAsync(file.AbsoluteUri, timeout: 120_000);
        await Page.EvaluateExpressionAsync(atStudyShares ? "document.getElementById('study')?.click()" : "0");
    }

    public async Task<Shown> Look() => JsonSerializer.Deserialize<Shown>(
        await Page.EvaluateExpressionAsync<string>($"JSON.stringify(({Read})())"), JsonSerializerOptions.Web);

    /// <summary>Fills the boxes in their order, for one patient after another.</summary>
    public async Task<Shown[]> Enter(params string[][] patients) => JsonSerializer.Deserialize<Shown[]>(
        await Page.EvaluateExpressionAsync<string>($$"""
            JSON.stringify({{JsonSerializer.Serialize(patients)}}.map(texts => {
              const boxes = document.querySelectorAll("input, select");
              texts.forEach((text, j) => (boxes[j].value = text));
              boxes[0].dispatchEvent(new Event("input", { bubbles: true }));
              return ({{Read}})();
            }))
            """),
        JsonSerializerOptions.Web);

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _folder.Delete(recursive: true);
    }
}
