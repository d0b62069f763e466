using System.Text.Json.Nodes;

namespace Tda.Core.Models;

/// <summary>Rewrites the JSON of formats 1 to 3 in the present one. It checks nothing, since the reader checks the result.</summary>
internal static class OlderFormats
{
    /// <summary>Format 2 wrapped a two-class model, which held what the diagnoses shared, in one of this name.</summary>
    public const string OfDiagnoses = "tda-multiclass-model";

    // Such a warning quoted patients' rows and values, which a model must not pass on.
    private static readonly Dictionary<string, string> Reworded = new()
    {
        [nameof(TdaWarningKind.Outlier)] = "has wild values, which were read only as beyond the rest.",
        [nameof(TdaWarningKind.GrossError)] = "has values far from all others, which the fit took as they are.",
        [nameof(TdaWarningKind.StrayZeros)] = "has zeros that may stand for missing values. They were read as very low.",
        [nameof(TdaWarningKind.LimitHidesValues)] = "has a stated limit that hides nearly all its values.",
    };

    public static JsonObject Migrate(JsonObject stored)
    {
        JsonObject model = (int)stored["version"]! == 3 ? stored : (string?)stored["format"] == OfDiagnoses ? Diagnoses(stored) : TwoClasses(stored);
        foreach (JsonNode cutoff in Items(model["cutoffs"]))
        {
            cutoff["labelsUndecided"] = (bool?)cutoff["isOutOfSample"] ?? false;
        }

        return model;
    }

    private static JsonObject TwoClasses(JsonObject model)
    {
        var markers = Items(model["markers"]);
        var adjustment = model["adjustment"];
        var pretest = Items(adjustment?["pretest"]);
        var controls = Cluster(0, Of(markers, _ => 0.0), Of(markers, _ => 1.0), model["controlCorrelations"], null);
        var cases = Cluster(
            1,
            Of(markers, marker => marker["caseCoefficients"] is null ? marker["location"] : 0.0),
            Of(markers, marker => marker["spreadRatio"] ?? 1.0),
            model["caseCorrelations"],
            pretest.FirstOrDefault());
        cases["coefficients"] = Of(markers, marker => marker["caseCoefficients"]);
        foreach (var marker in markers)
        {
            marker["form"] = marker["caseCoefficients"] is not null ? "PerClass" : marker["spreadRatio"] is null
                ? "Location"
                : "LocationScale";
        }

        // A row-facts step of several diagnoses kept their shared part as a two-class model, with more classes here.
        foreach (var covariate in Items(adjustment?["covariates"]))
        {
            covariate["byClass"] = Of(Items(covariate["byClass"]).Take(2), summary => summary);
        }

        var settings = model["settings"]!;
        settings["covariates"] = Of(Items(adjustment?["covariates"]), covariate => covariate["name"]);
        settings["pretestColumn"] = adjustment?["pretestColumn"]?.DeepClone();
        settings["isMatched"] = adjustment is not null && pretest.Length == 0 && adjustment["pretestColumn"] is null;
        model["clusters"] = new JsonArray(controls, cases);
        model["slope"] = 1.0;
        model["line"] = new JsonObject
        {
            ["slope"] = (double)model["calibrationSlope"]!,
            ["offset"] = (double)model["calibrationOffset"]!,
            ["pretestSlope"] = 1.0,
        };
        MigrateTraining(model["training"]!);
        return model;
    }

    private static void MigrateTraining(JsonNode training)
    {
        training["counts"] = Both(training, "controls", "cases");
        training["weights"] = Both(training, "controlWeight", "caseWeight");
        foreach (var rates in Items(training["rates"]))
        {
            rates["missing"] = Both(rates, "missingInControls", "missingInCases");
            rates["censored"] = Both(rates, "censoredInControls", "censoredInCases");
        }

        Array.ForEach(Items(training["summaries"]), summary => summary["classes"] = Both(summary, "controls", "cases"));
        training["warnings"] = Of([.. Items(training["warnings"]), .. Items(training["laterWarnings"])], warning =>
        {
            warning["finding"] = Reworded.TryGetValue((string)warning["kind"]!, out var finding)
                ? $"Marker '{warning["marker"]}' {finding}"
                : (string?)warning["message"];
            return warning;
        });
    }

    private static JsonObject Diagnoses(JsonObject stored)
    {
        var classes = Items(stored["classes"]);
        var names = Array.ConvertAll(classes, of => (string)of["name"]!);
        var rows = Array.ConvertAll(classes, of => (int)of["rows"]!);
        var shared = stored["shared"]!.AsObject();
        var pretest = Items(shared["adjustment"]?["pretest"]);
        var byClass = Array.ConvertAll(Items(shared["adjustment"]?["covariates"]), covariate => Items(covariate["byClass"]));

        // The shared part had the controls, or the largest class, first.
        var all = Enumerable.Range(0, classes.Length).ToList();
        var ranked = classes.Length == 2
            ? [1 - ClassNames.CaseOf(names), ClassNames.CaseOf(names)]
            : all.Where(k => rows[k] > 0).OrderBy(k => -rows[k]).ThenBy(k => names[k], StringComparer.Ordinal).ToList();
        var model = TwoClasses(shared);
        var training = model["training"]!;
        JsonArray ByClass(JsonNode? firstAndRest) => Of(all, k => firstAndRest![k == ranked[0] ? 0 : 1]);
        foreach (var (covariate, summaries) in Items(model["adjustment"]?["covariates"]).Zip(byClass))
        {
            covariate["byClass"] = Of(all, k => rows[k] > 0 ? summaries[ranked.IndexOf(k)] : covariate["overall"]);
        }

        foreach (var rates in Items(training["rates"]))
        {
            (rates["missing"], rates["censored"]) = (ByClass(rates["missing"]), ByClass(rates["censored"]));
        }

        if (classes.Length > 2)
        {
            model["clusters"] = Of(ranked, k =>
            {
                var correlations = classes[k]["correlations"] ?? (k == ranked[0] ? model["controlCorrelations"] : null);
                var cluster = Cluster(k, classes[k]["locations"], classes[k]["spreads"], correlations,
                    pretest.ElementAtOrDefault(ranked.IndexOf(k) - 1));
                cluster["offset"] = (double)classes[k]["offset"]!;
                return cluster;
            });
            model["slope"] = (double)stored["calibrationSlope"]!;
        }
        else if (ranked[0] == 1)
        {
            Array.ForEach(Items(model["clusters"]), cluster => cluster["class"] = 1 - (int)cluster["class"]!);
            Array.ForEach(Items(training["summaries"]), summary => summary["classes"] = ByClass(summary["classes"]));
            model["line"]!["offset"] = -(double)model["line"]!["offset"]!;
            training["directions"] = Of(
                Items(model["markers"]), (_, j) => (string?)training["directions"]?[j] == "TwoSided" ? "TwoSided" : "Auto");
        }

        var isStated = all.Exists(k => Math.Abs((double)classes[k]["prevalence"]! - ((double)rows[k] / rows.Sum())) > 1e-12);
        model["classes"] = Of(names, name => name);
        model["prevalences"] = isStated ? Of(classes, of => of["prevalence"]) : null;
        model["settings"]!["prevalence"] = null;
        (training["counts"], training["weights"], training["covariance"]) =
            (Of(rows, count => count), Of(rows, count => (double)count), null);
        return model;
    }

    private static JsonObject Cluster(
        int @class, JsonNode? locations, JsonNode? spreads, JsonNode? correlations, JsonNode? pretest) =>
        new()
        {
            ["class"] = @class,
            ["share"] = 1.0,
            ["offset"] = 0.0,
            ["pretest"] = pretest?.DeepClone(),
            ["locations"] = locations?.DeepClone(),
            ["spreads"] = spreads?.DeepClone(),
            ["correlations"] = correlations?.DeepClone(),
        };

    private static JsonNode[] Items(JsonNode? array) => [.. array?.AsArray().Select(item => item!) ?? []];

    private static JsonArray Both(JsonNode owner, string first, string second) => Of([first, second], key => owner[key]);

    private static JsonArray Of<T>(IEnumerable<T> items, Func<T, JsonNode?> part) => Of(items, (item, _) => part(item));

    private static JsonArray Of<T>(IEnumerable<T> items, Func<T, int, JsonNode?> part) =>
        [.. items.Select((item, index) => part(item, index)?.DeepClone())];
}
