using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Tda.MLNet.Graphs;

namespace Tda.MLNet.Calculator;

/// <summary>
/// Fills page.html with its style, its scripts and one model. Users' text enters only escaped, as HTML or as JSON.
/// </summary>
internal static partial class CalculatorPage
{
    private const string NoValidation = "This model has no record of a validation in new patients.";

    private static readonly string[] Scripts = ["tensors.js", "cells.js", "boxes.js", "answers.js", "page.js"];

    // Its encoder writes <, > and & as escapes, so no name can end the element that holds the JSON.
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <param name="model">The model.</param>
    /// <param name="options">What the page says besides.</param>
    /// <param name="answer">What the page needs to word the answer: a Test, or Diagnoses.</param>
    /// <param name="study">Whom the model was fitted to.</param>
    /// <param name="about">More sentences on the model.</param>
    public static string Write(FittedModel model, CalculatorOptions options, object answer, string study, IEnumerable<string> about)
    {
        var form = new CalculatorForm(model, options);
        var outputs = form.Outputs;
        var listing = new Listing(outputs.Values);
        var graph = new
        {
            Steps = listing.Steps.Select(step => (object[])[step.Operation, step.Inputs, .. Plain(step.Setting)]),
            Outputs = outputs.ToDictionary(output => output.Key, output => listing.PlaceOf(output.Value)),
        };
        var style = Resource("page.css");
        var script = string.Concat(Scripts.Select(Resource));
        var parts = new Dictionary<string, string>
        {
            // The browser runs this script alone, and fetches and sends nothing.
            ["policy"] = $"default-src 'none'; script-src {Digest(script)}; style-src {Digest(style)}; img-src data:; form-action 'none'; base-uri 'none'",
            ["title"] = WebUtility.HtmlEncode(options.Title),
            ["validation"] =
                Paragraphs(
                (model.State.Record.Validations ?? []).Select(validation => validation.ToString()).DefaultIfEmpty(NoValidation)),
            ["about"] = Paragraphs(Opening(model, study).Concat(about)),
            ["style"] = style,
            ["script"] = script,
            ["model"] = JsonSerializer.Serialize(
                new { form.Fields, form.Covariates, Answer = answer, Graph = graph }, Json),
        };
        return Placeholder().Replace(Resource("page.html"), match => parts[match.Groups[1].Value]);
    }

    private static IEnumerable<string> Opening(FittedModel model, string study)
    {
        yield return $"The model was fitted to {study} by Transformation Discriminant Analysis. "
            + "It holds only for patients like those, and for the same assays and units.";
        if (!model.State.Training.Converged)
        {
            yield return "Its fit did not converge, so its results may be off.";
        }

        if (model.Covariates.Count > 0)
        {
            yield return $"Each marker is judged against patients alike in {string.Join(", ", model.Covariates)}.";
        }
    }

    // The page's numbers have one type, so a cast needs no setting.
    private static object[] Plain(Setting? setting) => setting switch
    {
        Setting.Numbers numbers => [new { numbers.Values, numbers.Shape }],
        Setting.Indices indices => [new { indices.Values, Shape = new[] { indices.Values.Length } }],
        Setting.Variable input => [input.Name],
        Setting.Integer integer => [integer.Value],
        Setting.Integers integers => [integers.Values],
        _ => [],
    };

    private static string Paragraphs(IEnumerable<string> texts) =>
        string.Join('\n', texts.Select(text => $"<p>{WebUtility.HtmlEncode(text)}</p>"));

    private static string Digest(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";

    // A browser takes its digest after it has made all line endings alike.
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(CalculatorPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex Placeholder();
}
