using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Studies.Conformance;

/// <summary>One simulated study: it is analysed by the tool, and the saved zip is applied to new patients of the same population.</summary>
internal sealed class ConformanceRun(StudyDesign design, string directory)
{
    private const int NewPatientCount = 20_000, ValidationRowsPerClass = 100, TrueScoreRowsPerClass = 300;
    private const string CaseLabel = "Cancer";

    private readonly ToolSession _tool = new(directory);
    private readonly Random _random = new(Core.Numerics.RandomStreams.Seed(design.Seed, 1));
    private Population _population;
    private SimulatedRow[] _study, _newPatients;

    public StudyDesign Design => design;

    /// <summary>The value of each invariant that applies to this study.</summary>
    public Dictionary<Invariant, double> Measurements { get; } = [];

    public string Error { get; private set; }

    private string[] Markers => [.. Enumerable.Range(1, design.MarkerCount).Select(j => $"M{j}")];

    private string[] Classes => [.. Enumerable.Range(0, design.ClassCount - 1).Select(k => $"Control{k}"), CaseLabel];

    private double[] StudyMix => Array.ConvertAll(design.RowCounts, count => (double)count);

    /// <summary>Without a cut-off the zip is of all classes, so the contrast is named again wherever it is used.</summary>
    private string[] ContrastFlags => design.ClassCount > 2 && design.Cutoff == CutoffKind.None ? ["--contrast", CaseLabel] : [];

    public void Execute()
    {
        Directory.CreateDirectory(directory);
        File.WriteAllText(_tool.GetPath("commands.sh"), $"# {string.Join("; ", design.Levels)}\n");
        _population = new(design, _random);
        _study = _population.Draw(design.RowCounts, design.SamplesPerPatient, _random);
        _newPatients = DrawPerClass(NewPatientCount / design.ClassCount);
        WriteCsv("study.csv", _study);
        try
        {
            var stated = Develop("study.csv", "model.zip");
            var predictions = Predict("model.zip", _newPatients);
            CheckCoverage(stated, new(_newPatients, predictions, StudyMix));
            CheckTarget(new(_newPatients, predictions, design.StatedPrevalences ?? StudyMix));
            CheckEvidence(new(_newPatients, predictions, design.StatedPrevalences ?? StudyMix));
            CheckPrintedRule();
            CheckValidation();
            CheckFurtherQuestions(stated);
            CheckOneCell(predictions);
            CheckIdentifiers();
            Record(Invariant.Completes, false);
        }
        catch (Exception error) when (error is InvalidOperationException or TdaDataException)
        {
            Error = error.Message.ReplaceLineEndings(" ");
            Record(Invariant.Completes, true);
        }

        (_population, _study, _newPatients) = (null, null, null);
    }

    private void Record(Invariant invariant, bool isViolated) =>
        Measurements[invariant] = Math.Max(Measurements.GetValueOrDefault(invariant), isViolated ? 1 : 0);

    private SimulatedRow[] DrawPerClass(int rowCount) => _population.Draw([.. Classes.Select(_ => rowCount)], 1, _random);

    private void WriteCsv(string name, SimulatedRow[] rows) => File.WriteAllLines(
        _tool.GetPath(name),
        rows.Select(row => $"{row.Patient},{Classes[row.Label]},{row.Age},Hospital{row.Site},{string.Join(',', row.Cells.Select(FormatCell))}")
            .Prepend($"Patient,Diagnosis,Age,Hospital,{string.Join(',', Markers)}"));

    private string FormatCell(Observation cell, int marker) => cell.IsMissing ? ""
        : _population.GetMarginal(marker) == Marginal.Nominal ? $"Type {"CAEBD".ElementAtOrDefault((int)cell.Value) switch { '\0' => 'X', var letter => letter }}"
        : $"{cell}";

    private string[] GetFitFlags()
    {
        var nominal = Markers.Where((_, j) => _population.GetMarginal(j) == Marginal.Nominal).ToList();
        var prevalences = design.StatedPrevalences;
        string[] specificity = ["--specificity", $"{design.Specificity}"], sensitivity = ["--sensitivity", $"{design.Sensitivity}"];
        return
        [
            "--label", "Diagnosis", "--markers", string.Join(',', Markers), "--group", "Patient",
            .. nominal is [] ? [] : (string[])["--categorical", string.Join(',', nominal)],
            .. design.ClassCount > 2 ? ["--classes", string.Join(',', Classes), "--contrast", CaseLabel] : (string[])["--positive", CaseLabel],
            .. design.Structure switch { Structure.Covariates => ["--adjust", "Age"], Structure.Sites => ["--site", "Hospital"], _ => (string[])[] },
            .. prevalences is null ? []
                : design.ClassCount == 2 ? ["--prevalence", $"{prevalences[1]}"]
                : (string[])["--prevalences", string.Join(',', Classes.Zip(prevalences, (name, prevalence) => $"{name}={prevalence}"))],
            .. design.Cutoff switch
            {
                CutoffKind.Specificity => specificity,
                CutoffKind.Sensitivity => sensitivity,
                CutoffKind.GreyZone => [.. specificity, .. sensitivity],
                CutoffKind.Risk => ["--risk", "0.15"],
                CutoffKind.Score => ["--cutoff", "0.5"],
                _ => (string[])[],
            },
        ];
    }

    private StatedAccuracy Develop(string study, string zip, params string[] furtherFlags)
    {
        if (!design.UsesReport)
        {
            return StatedAccuracy.FromJson(_tool.RunJson(["fit", study, .. GetFitFlags(), "--out", zip]));
        }

        // A report on several classes saves the contrast's panel only with a cut-off.
        string[] cutoff = ContrastFlags.Length > 0 ? ["--cutoff", "0"] : [];
        string[] question = design.Analysis == Analysis.PanelLimit ? ["--max-markers", $"{Math.Min(3, design.MarkerCount - 1)}"] : ["--first", "M1"];
        _tool.Run(["report", study, .. GetFitFlags(), .. cutoff, .. question, .. furtherFlags, "--out", "report.html", "--save-model", zip]);
        return StatedAccuracy.FromReport(File.ReadAllText(_tool.GetPath("report.html")));
    }

    private bool IsMulticlassZip => ContrastFlags.Length > 0 && !design.UsesReport;

    private TdaPrediction[] Predict(string zip, SimulatedRow[] rows)
    {
        var catalog = new MLContext().Model;
        var model = IsMulticlassZip ? catalog.LoadTdaMulticlassModel(_tool.GetPath(zip)).Contrast(CaseLabel) : catalog.LoadTdaModel(_tool.GetPath(zip));
        var builder = new TdaSampleBuilder(Markers, rows.Length);
        var categories = Array.ConvertAll(Markers, marker => model.Settings.GetMarkerOptions(marker).Categories?.ToList());
        Observation Encode(Observation cell, int j) => categories[j] is null || cell.IsMissing ? cell : Observation.Exact(categories[j].IndexOf(FormatCell(cell, j)));
        Array.ForEach(rows, row => builder.Add(false, [.. row.Cells.Select(Encode)]));
        var sample = builder.Build().WithCovariate("Age", rows.Select(row => row.Age));
        var columns = model.Markers.Select(marker => Array.IndexOf(Markers, marker)).ToArray();
        return [.. model.Predictions(sample).Zip(rows, (prediction, row) => columns.All(j => row.Cells[j].IsMissing) ? TdaPrediction.None : prediction)];
    }

    private void CheckCoverage(StatedAccuracy stated, TrueAccuracy truth)
    {
        void Check(Invariant invariant, double[] interval, double value)
        {
            if (interval is [var lower, var upper] && upper - lower < 1)
            {
                Record(invariant, value < lower - 1e-9 || value > upper + 1e-9);
            }
        }

        Check(Invariant.AucCoverage, stated.Auc, truth.ComputeAuc());
        Check(Invariant.SensitivityCoverage, stated.Sensitivity, stated.IsOfDecisions ? truth.ComputeMean(isCase: true, each => each.Decision == TdaDecision.Positive) : truth.Sensitivity);
        Check(Invariant.SpecificityCoverage, stated.Specificity, stated.IsOfDecisions ? truth.ComputeMean(isCase: false, each => each.Decision == TdaDecision.Negative) : truth.Specificity);
    }

    private void CheckTarget(TrueAccuracy truth)
    {
        if (design.Cutoff is not (CutoffKind.Specificity or CutoffKind.Sensitivity or CutoffKind.GreyZone))
        {
            return;
        }

        var isOfCases = design.Cutoff == CutoffKind.Sensitivity;
        var target = isOfCases ? design.Sensitivity : design.Specificity;
        var (achieved, other) = isOfCases ? (truth.Sensitivity, truth.Specificity) : (truth.Specificity, truth.Sensitivity);
        var patientCount = (isOfCases ? design.CaseCount : design.RowCounts.SkipLast(1).Sum()) / design.SamplesPerPatient;
        if (patientCount >= target / (1 - target))
        {
            Measurements[Invariant.TargetShortfall] = target - achieved;

            // An Undecided patient is labelled on the side of the target, which rightly raises the rate.
            if (!truth.HasTies && design.Incompleteness != Incompleteness.MissingAtRandom)
            {
                Measurements[Invariant.TargetExcess] = achieved - target;
            }
        }

        if (design.MinPatientCount >= 20 && design.Signal != Signal.Noise && ComputeOptimalRate(isOfCases, target) >= 0.25)
        {
            Record(design.MinPatientCount >= 50 ? Invariant.Degenerate : Invariant.DegenerateSmall, Math.Min(achieved, other) < 0.05);
            Record(Invariant.Unreachable, other == 0);
        }
    }

    /// <summary>The rate that the true likelihood ratio reaches at the target.</summary>
    private double ComputeOptimalRate(bool isOfCases, double target)
    {
        var mix = design.StatedPrevalences ?? StudyMix;
        var rows = DrawPerClass(2 * TrueScoreRowsPerClass / design.ClassCount);
        var scores = Array.ConvertAll(rows, row =>
        {
            var logLikelihoods = mix.Select((_, label) => _population.ComputeLogLikelihood(row, label)).ToArray();
            var ofControls = mix.SkipLast(1).Zip(logLikelihoods, (weight, each) => weight * Math.Exp(each - logLikelihoods[^1])).Sum();
            return new TdaPrediction(-Math.Log(ofControls), 0, false);
        });
        return new TrueAccuracy(rows, scores, mix).ComputeOtherRate(isOfCases, target);
    }

    private void CheckEvidence(TrueAccuracy truth)
    {
        Record(Invariant.LogLoss, truth.ComputeExcessLogLoss() > 0.02);
        Measurements[Invariant.Misleading10] = truth.ComputeMisleadingRate(10);
        Measurements[Invariant.Misleading100] = truth.ComputeMisleadingRate(100);
    }

    private void CheckPrintedRule()
    {
        if (!design.UsesReport)
        {
            return;
        }

        // The cells of counts are "Positive / Undecided / Negative", of the cases and then of the controls.
        var table = File.ReadAllText(_tool.GetPath("report.html")).Split("id=\"table-decision-rule\"")[1].Split("</table>")[0];
        var printed = Regex.Matches(table.Replace(",", ""), @">(\d+) / (\d+) / (\d+)<").Chunk(2).ToList();
        var results = _study.Zip(Predict("model.zip", _study)).Where(pair => !double.IsNaN(pair.Second.Score)).ToList();
        foreach (var (side, k) in from side in Enumerable.Range(0, 2) from k in Enumerable.Range(0, 3) select (side, k))
        {
            var expected = results.Count(pair => pair.First.Label == design.ClassCount - 1 == (side == 0) && pair.Second.Decision == DecisionTable.Order[k]);
            Record(Invariant.PrintedRule, printed.Sum(row => int.Parse(row[side].Groups[k + 1].Value, null)) != expected);
        }
    }

    private void CheckValidation()
    {
        var rows = DrawPerClass(ValidationRowsPerClass);
        WriteCsv("new.csv", rows);
        string[] contrast = IsMulticlassZip ? ContrastFlags : [];
        var lines = _tool.Run(["score", "model.zip", "new.csv", .. contrast]).TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        int Count(bool isCase, string column, string value) =>
            lines.Skip(1).Count(line => line[1] == CaseLabel == isCase && line[Array.IndexOf(lines[0], column)] == value);

        string[] validate = ["validate", "model.zip", "new.csv", "--group", "Patient", .. contrast];
        var json = _tool.RunJson(validate);
        if (json.TryGetProperty("drift", out var drift))
        {
            Record(Invariant.FalseDrift, drift.EnumerateArray().Any(marker => marker.GetProperty("kind").GetString() != "none"));
        }

        if (IsMulticlassZip)
        {
            return;
        }

        foreach (var (key, isCase, label) in new[] { ("truePositives", true, "True"), ("falseNegatives", true, "False"), ("falsePositives", false, "True"), ("trueNegatives", false, "False") })
        {
            Record(Invariant.Counts, json.GetProperty(key).GetDouble() != Count(isCase, "PredictedLabel", label));
        }

        foreach (var (side, decision) in from side in (string[])["cases", "controls"] from decision in Enum.GetNames<TdaDecision>() select (side, decision))
        {
            var stated = json.GetProperty("decisions").GetProperty(side).GetProperty(decision.ToLowerInvariant()).GetDouble();
            Record(Invariant.Counts, stated != Count(side == "cases", "Decision", decision));
        }

        var asked = _tool.RunJson([.. validate, "--by", "Hospital", "--reference", "M1", "--out", "validation.html"]);
        Record(Invariant.FurtherQuestion, ((string[])["auc", "cutoffs"]).Any(key => !JsonElement.DeepEquals(json.GetProperty(key), asked.GetProperty(key))));

        // The first page must state the proportion of the cases that are Positive, and of the controls that are Negative.
        var firstPage = File.ReadAllText(_tool.GetPath("validation.html")).Split("id=\"answer\"")[1].Split("<svg")[0];
        var percentages = Regex.Matches(firstPage, @"([\d.]+)%").Select(match => double.Parse(match.Groups[1].Value, null)).ToList();
        foreach (var (isCase, decision) in new[] { (true, "Positive"), (false, "Negative") })
        {
            var scoredCount = Count(isCase, "PredictedLabel", "True") + Count(isCase, "PredictedLabel", "False");
            var expected = 100.0 * Count(isCase, "Decision", decision) / scoredCount;
            Record(Invariant.Headline, !percentages.Exists(stated => Math.Abs(stated - expected) < 0.501));
        }
    }

    private void CheckFurtherQuestions(StatedAccuracy stated)
    {
        if (design.UsesReport && design.Seed % 3 == 0)
        {
            var asked = Develop("study.csv", "asked.zip", "--by", "Hospital", "--reference", "M1");
            var rows = DrawPerClass(ValidationRowsPerClass);
            Record(
                Invariant.FurtherQuestion,
                JsonSerializer.Serialize(stated) != JsonSerializer.Serialize(asked) || !Predict("model.zip", rows).SequenceEqual(Predict("asked.zip", rows)));
        }
    }

    /// <summary>The changed cell is a data-entry error of a factor of 100, or a diluted sample.</summary>
    private void CheckOneCell(TdaPrediction[] predictions)
    {
        if (design.MinPatientCount < 100 || design.UsesReport)
        {
            return;
        }

        var (row, marker) = (_random.Next(_study.Length), _random.Next(Math.Min(design.MarkerCount, 4)));
        var cells = (Observation[])_study[row].Cells.Clone();
        var maximum = _study.Max(each => each.Cells[marker].Value);
        cells[marker] = _random.Next(2) == 0 || cells[marker].IsMissing ? Observation.Below(maximum) : Observation.Exact(100 * cells[marker].Value);
        WriteCsv("changed.csv", [.. _study[..row], _study[row] with { Cells = cells }, .. _study[(row + 1)..]]);
        _tool.Run(["fit", "changed.csv", .. GetFitFlags(), "--no-refits", "--out", "changed.zip"]);
        var changed = new TrueAccuracy(_newPatients, Predict("changed.zip", _newPatients), StudyMix);
        Record(Invariant.OneCell, Math.Abs(changed.ComputeAuc() - new TrueAccuracy(_newPatients, predictions, StudyMix).ComputeAuc()) > 0.02);
    }

    private void CheckIdentifiers()
    {
        if (design.Structure == Structure.RepeatedSamples && design.MarkerCount <= 8)
        {
            _tool.Run("export", "model.zip", "--onnx", "model.onnx");
            _tool.Run("calculator", "model.zip", "--out", "calculator.html");
        }

        var texts = Directory.GetFiles(directory).Where(path => Path.GetExtension(path) is ".html" or ".onnx").Select(File.ReadAllText).ToList();
        using var zip = ZipFile.OpenRead(_tool.GetPath("model.zip"));
        foreach (var entry in zip.Entries)
        {
            using var reader = new StreamReader(entry.Open(), Encoding.Latin1);
            texts.Add(reader.ReadToEnd());
        }

        Record(Invariant.Identifier, texts.Exists(text => Regex.IsMatch(text, Population.IdentifierPrefix + @"\d{8}")));
    }
}
