namespace Tda.Reporting.Tests.Calculator;

public class CalculatorTests(Bedside bedside) : IClassFixture<Bedside>
{
    [ChromiumFact]
    public async Task Two_hundred_random_patients_get_the_librarys_results()
    {
        // Heavy tails, holds, a detection limit, grades, and a marker that the fit ignores.
        static TdaSample Draw(int rows, int seed) => KnownTruth.OfSize(5).Draw(rows, seed)
            .WithCells((row, _, cell) => Observation.Exact(Math.Pow(cell.Value, row % 3 == 0 ? 1.6 : 0.6)))
            .WithMarker(2, (_, value) => Math.Clamp(Math.Round(Math.Log(value)), -1, 3))
            .WithMarker(3, (_, _) => 5);
        var settings = new TdaSettings
        {
            Markers = [new("A") { LowerLimit = 0.6 }, new("C") { Kind = TdaMarkerKind.Ordinal }],
            Prevalence = 0.0123456,
        };
        var model = TdaFitter.Fit(Draw(300, seed: 1), settings).WithCutoffs([TdaCutoff.At(0.8)]);
        var sample = RandomCells.Blur(
            Draw(200, seed: 2).WithCells((row, j, cell) => row % 20 == j ? Observation.Exact(300 * cell.Value) : cell),
            seed: 3);

        var shown = await AssertAgrees(model, [.. Enumerable.Range(0, sample.RowCount).Select(sample.Row)]);

        Assert.Contains("\"tails\"", model.ToJson());
        Assert.Contains("\"hold\"", model.ToJson());
        Assert.InRange(shown.Count(patient => patient.Label == "Positive"), 10, 150);
        Assert.InRange(
            shown.Count(patient => patient.Warnings.Any(warning => warning.StartsWith("odd", StringComparison.Ordinal))),
            5,
            60);
    }

    [ChromiumTheory]
    [InlineData("lstda-d")]
    [InlineData("stda levels")]
    [InlineData("auto logit")]
    [InlineData("lstda pile")]
    public async Task Other_kinds_of_model_and_awkward_patients_get_them_too(string kind)
    {
        var shown = await AssertAgrees(ModelKinds.Fit(kind), ModelKinds.Patients(kind));

        Assert.True(
            kind != "lstda-d" || shown.Any(patient => patient.Warnings.Contains("turn 1")),
            "No patient was at the turn of marker B.");
    }

    [ChromiumFact]
    public async Task It_works_by_keyboard_and_the_prevalence_moves_only_the_probability()
    {
        var model = ModelKinds.Fit("lstda");
        var score = model.Score([Observation.Below(0.6), Observation.Missing, Observation.Exact(12.5)]);
        await bedside.Open(model.ToCalculatorHtml(), atStudyShares: false);
        Assert.Contains("Type at least one result", (await bedside.Look()).Text);

        foreach (var text in (string[])["< 0.6", "", "12,5", "2%"])
        {
            await bedside.Page.Keyboard.PressAsync("Tab");
            await bedside.Page.Keyboard.TypeAsync(text);
        }

        await bedside.Page.Keyboard.PressAsync("Enter");
        var shown = await bedside.Look();

        Assert.Equal(score, shown.Score.Value, 1e-5);
        Assert.Equal(1 / (1 + (49 * Math.Exp(-score))), shown.Probability.Value, 1e-6);
        Assert.Contains("with all 3 markers. This patient has 2", shown.Text);
        Assert.Contains("no record of a validation", shown.Text);
        Assert.Equal("answer", await bedside.Page.EvaluateExpressionAsync<string>("document.activeElement.id"));

        await bedside.Page.ClickAsync("#clear");
        Assert.Null((await bedside.Look()).Score);
        Assert.Empty(bedside.Faults);
    }

    [ChromiumFact]
    public async Task Without_a_prevalence_or_a_cut_off_it_gives_the_likelihood_ratio_alone_and_names_the_disease()
    {
        var sample = ModelKinds.Study("tda").WithMarker(1, (_, value) => 500 * value)
            .WithCovariate("Smoker", Enumerable.Range(0, 160).Select(row => row / 2 % 2 * 1.0));
        var model = TdaFitter.Fit(sample, new() { CaseLabels = ["liver cancer"], ControlLabels = ["cirrhosis"] });
        await bedside.Open(model.ToCalculatorHtml(), atStudyShares: false);
        var shown = await bedside.Enter(["9", "2500", "9", "1"], ["9", "1.200", "9", "1"]);
        Assert.Equal(model.For(new CovariateValue("Smoker", 1)).Score([9.0, 2500, 9]), shown[0].Score.Value, 1e-5);
        Assert.Equal((null, null), (shown[0].Probability, shown[0].Label));
        Assert.Matches("times as common in liver cancer as in cirrhosis.*type the prevalence", shown[0].Text);
        Assert.Contains("could be 1200 or 1.2", shown[1].Text);
        Assert.Equal(
            ["Not known", "No (0)", "Yes (1)", "decimal"],
            await bedside.Page.EvaluateExpressionAsync<string[]>(
                "[...[...document.querySelectorAll('option')].map(option => option.text), document.querySelector('input').inputMode]"));
        Assert.Empty(bedside.Faults);
    }

    [ChromiumFact]
    public async Task An_undecided_patient_is_told_the_next_test_prints_on_one_sheet_and_is_gone_for_good_when_cleared()
    {
        var model = ModelKinds.Fit("lstda").WithPrevalence(0.1).WithCutoffs([TdaCutoff.At(0)]);
        await bedside.Open(model.ToCalculatorHtml());
        await bedside.Page.TypeAsync("input", "1.3");
        var shown = await bedside.Look();
        Assert.Equal(("Undecided", model.Predict(model.Patient(("A", 1.3))).NextMarker), (shown.Label, shown.Next));
        Assert.Matches(@"\d{4}-\d\d-\d\d\. A: 1\.3", shown.Text);
        Assert.True(await bedside.Page.EvaluateExpressionAsync<bool>(
            "document.getElementById('validation').hidden && document.documentElement.scrollWidth <= innerWidth"));
        Assert.Single(System.Text.RegularExpressions.Regex.Matches(
            System.Text.Encoding.Latin1.GetString(await bedside.Page.PdfDataAsync()), @"/Type\s*/Page\b"));
        await bedside.Page.ClickAsync("#clear");
        await bedside.Page.EvaluateExpressionAsync("document.execCommand('undo')");
        Assert.Equal("", await bedside.Page.EvaluateExpressionAsync<string>("document.querySelector('input').value"));
    }

    [ChromiumFact]
    public async Task A_slip_gives_its_remedy_and_no_result()
    {
        await bedside.Open(
            TdaFitter.Fit(
                ModelKinds.Study("tda"), ModelKinds.Settings("tda") with { Markers = [new("A") { MissingCodes = ["999"] }] })
                .ToCalculatorHtml());
        (string Value, string Prevalence, string Remedy)[] slips =
        [
            ("1,200", "5", "1200 or 1.200"), ("12 ng/mL", "5", "no unit"), ("0x10", "5", "Type a number"),
            ("1e999", "5", "Type a number"), ("<", "5", "Type a number"),
            ("5 to 2", "5", "lower end first"), ("999.0", "5", "not measured"), ("1", "0", "above 0"),
            ("1", "100", "below 100"), ("1", "x", "percentage"),
        ];

        var shown = await bedside.Enter([.. slips.Select(slip => new[] { slip.Value, "1", "1", slip.Prevalence })]);

        Assert.All(slips, (slip, i) => Assert.Contains(slip.Remedy, shown[i].Text));
        Assert.All(shown, result => Assert.Null(result.Score));
        Assert.Empty(bedside.Faults);
    }

    [ChromiumFact]
    public async Task Users_text_stays_text_and_fits_a_phone()
    {
        string[] names = ["</script><img src=x onerror=alert(1)>", "{{script}} \"&amp;' <!--", new('W', 90)];
        var study = ModelKinds.Study("tda");
        var builder = new TdaSampleBuilder(names);
        Enumerable.Range(0, study.RowCount).ToList().ForEach(row => builder.Add(study.IsCase(row), study.Row(row)));
        var sample = builder.Build();
        var model = TdaFitter.Fit(sample, ModelKinds.Settings("tda"));
        var validation = model.Validate(sample, new() { Cohort = "<b>St Mary's</b>" }).Summary;
        var options = new CalculatorOptions
        {
            Title = "</title><h2>Liver",
            Units = new Dictionary<string, string> { [names[0]] = "<i>µg/L" },
        };
        await bedside.Open(model.WithValidation(validation).ToCalculatorHtml(options));

        var shown = (await bedside.Enter(["1e9", "1", "1e9"]))[0];

        Assert.Equal(
            [$"{names[0]} (<i>µg/L)", names[1], names[2], "Prevalence (%)"],
            await bedside.Page.EvaluateExpressionAsync<string[]>(
                "[...document.querySelectorAll('input')].map(box => box.labels[0].textContent)"));
        Assert.Equal(options.Title, await bedside.Page.GetTitleAsync());
        Assert.Contains(validation.ToString(), shown.Text);
        Assert.Contains($"{names[0]} is outside the study's range", shown.Text);
        Assert.Contains(
            "not a medical device",
            await bedside.Page.EvaluateExpressionAsync<string>("document.querySelector('header').innerText"));
        Assert.Equal(0, await bedside.Page.EvaluateExpressionAsync<int>("document.querySelectorAll('img, i').length"));
        Assert.InRange(await bedside.Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, 320);
        Assert.Empty(bedside.Faults);
    }

    [ChromiumFact]
    public async Task A_model_too_wide_for_limits_on_every_marker_says_so_at_the_box()
    {
        var model = TdaFitter.Fit(
            KnownTruth.OfSize(42).Draw(100, seed: 1),
            ModelKinds.Settings("tda") with { Markers = [new("A") { LowerLimit = 0.6 }] });
        await bedside.Open(model.ToCalculatorHtml());

        var shown = await bedside.Enter(["<0.6", "2"], ["1", "<2"]);

        Assert.Equal(model.Score(model.Patient(("A", 0.6), ("B", 2))), shown[0].Score.Value, 1e-5);
        Assert.Contains("only a plain number", shown[1].Text);
        Assert.Null(shown[1].Score);
    }

    [ChromiumFact]
    public async Task A_patient_is_judged_among_those_of_the_same_age_and_sex()
    {
        var model = TdaFitter.Fit(AgeingTruth.Draw(300, seed: 1));
        var patients = ModelKinds.Patients("auto censored")[..18];
        double[] ages = [25, 70, 400, double.NaN];
        string[] sexes = ["F", "M", null];
        await bedside.Open(model.ToCalculatorHtml());
        var choices = await bedside.Page.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('option')].slice(1).map(option => option.text)");
        string Choice(string sex) => sex is null ? "" : $"{Array.IndexOf(choices, sex)}";

        var shown = await bedside.Enter(
            [.. patients.Select((cells, row) =>
                Typed([.. cells, Observation.Exact(ages[row % 4])]).Append(Choice(sexes[row % 3])).ToArray())]);

        Assert.All(patients, (cells, row) =>
        {
            string[] doubts =
            [
                .. row % 4 >= 2 ? ["covariate 0"] : (string[])[],
                .. row % 3 == 2 ? ["covariate 1"] : (string[])[],
            ];
            AssertShows(model.For([new("Age", ages[row % 4]), new("Sex", sexes[row % 3])]), cells, shown[row], doubts);
        });
        Assert.Contains("Risk before", shown[0].Text);
        Assert.Empty(bedside.Faults);
    }

    [ChromiumFact]
    public async Task A_pre_test_probability_takes_the_prevalences_place_and_is_not_kept_for_the_next_patient()
    {
        var sample = ModelKinds.Study("tda").WithCovariate("Risk", Enumerable.Repeat(0.5, 160));
        var model = TdaFitter.Fit(sample, ModelKinds.Settings("tda") with { PretestColumn = "Risk" });
        await bedside.Open(model.ToCalculatorHtml());

        var shown = (await bedside.Enter(["1", "2", "3", "20"]))[0];
        await bedside.Page.ClickAsync("#clear");

        Assert.Equal(1 / (1 + (4 * Math.Exp(-model.Score([1.0, 2, 3])))), shown.Probability.Value, 1e-9);
        Assert.Null((await bedside.Enter(["1"]))[0].Probability);
        Assert.Empty(bedside.Faults);
    }

    [ChromiumFact]
    public async Task Several_diagnoses_get_the_librarys_probabilities_at_any_shares()
    {
        var model = TdaMulticlassFitter.Fit(KnownClasses.Three.Draw(1, 80, 60, 60));
        var sample = RandomCells.Blur(
            KnownClasses.Three.Draw(2, 10, 10, 10).Rows.WithMarker(3, (row, value) => row % 10 == 0 ? 1e4 : value), seed: 1);
        var patients = Enumerable.Range(0, sample.RowCount).Select(sample.Row).ToArray();
        var screening =
            model.WithPrevalences(new Dictionary<string, double> { ["healthy"] = 0.9, ["benign"] = 0, ["cancer"] = 0.1 });
        await bedside.Open(model.ToCalculatorHtml());

        var shown = await bedside.Enter([.. patients.Select(Typed)]);
        var screened = await bedside.Enter([.. patients.Select(cells => (string[])[.. Typed(cells), "90", "0", "10"])]);
        var wrong = await bedside.Enter(["1", "1", "1", "1", "90", "5", "10"]);

        Assert.All(patients, (cells, row) =>
        {
            var probabilities = model.Probabilities(cells);
            Assert.Equal(probabilities, shown[row].Probabilities, (x, y) => Math.Abs(x - y) < 1e-6);
            Assert.Equal(screening.Probabilities(cells), screened[row].Probabilities, (x, y) => Math.Abs(x - y) < 1e-6);
            Assert.Equal(model.Classes[Array.IndexOf(probabilities, probabilities.Max())], shown[row].Label);
            Assert.Equal(model.CheckPatient(cells).OddMarker == "D", shown[row].Warnings.Contains("odd 3"));
        });
        Assert.Contains("add up to 105%", wrong[0].Text);
        Assert.Empty(wrong[0].Probabilities);
        Assert.Empty(bedside.Faults);

        // With two classes left, the contributions sum to their log-likelihood ratio, on which their log odds lie in a
        // straight line.
        var ratios = screened.Select(result => (result.Label == "cancer" ? 1 : -1) * result.Contributions.Sum());
        var logOdds = screened.Select(result => Math.Log(result.Probabilities[2] / result.Probabilities[0]));
        Assert.Equal(1, MathNet.Numerics.Statistics.Correlation.Pearson(ratios, logOdds), 1e-9);
    }

    private static string[] Typed(Observation[] cells) =>
        Array.ConvertAll(cells, cell => cell.IsMissing ? "" : cell.ToString());

    private static void AssertShows(TdaModel model, Observation[] cells, Shown shown, string[] otherWarnings)
    {
        if (!cells.Where((cell, j) => model.Uses(j, cell)).Any())
        {
            Assert.Null(shown.Score);
            return;
        }

        var score = model.Score(cells);
        Assert.Equal(score, shown.Score.Value, 1e-5);
        Assert.Equal(model.Probability(score), shown.Probability.Value, 1e-6);
        Assert.Equal(model.Cutoffs.Count == 0 ? null : $"{model.Predict(cells).Decision}", shown.Label);
        Assert.All(model.Contributions(cells), (part, j) => Assert.Equal(part.Value, shown.Contributions[j], 1e-4));
        Assert.Equal(WarningsOf(model, cells).Concat(otherWarnings).Order(), shown.Warnings.Order());
    }

    private async Task<Shown[]> AssertAgrees(TdaModel model, Observation[][] patients)
    {
        await bedside.Open(model.ToCalculatorHtml());
        var shown = await bedside.Enter([.. patients.Select(Typed)]);
        Assert.Empty(bedside.Faults);
        Assert.All(patients, (cells, row) => AssertShows(model, cells, shown[row], []));
        return shown;
    }

    private static IEnumerable<string> WarningsOf(TdaModel model, Observation[] cells) => model.CheckPatient(cells).Warnings
        .Select(warning =>
            $"{(warning.Kind is TdaWarningKind.OddPatient or TdaWarningKind.ImplausibleValue ? "odd" : "turn")} {model.Markers.ToList().IndexOf(warning.Marker)}")
        .Concat(Enumerable.Range(0, cells.Length)
            .Where(j => model.IsOutsideTrainingRange(j, cells[j]))
            .Select(j => $"outside {j}"));
}
