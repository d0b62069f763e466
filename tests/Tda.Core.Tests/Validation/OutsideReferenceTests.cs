using System.Globalization;
using Tda.MLNet;

namespace Tda.Core.Tests.Validation;

/// <summary>The figures of R's pROC 1.18.0 and rms 6.5-0 for simulated scores. outside-reference.R wrote both files.</summary>
public class OutsideReferenceTests
{
    [Theory]
    [InlineData("plain")]
    [InlineData("tied")]
    [InlineData("few-cases")]
    public void Aucs_DeLong_tests_and_calibration_agree_with_pROC_and_rms(string study)
    {
        var rows = Read("outside-scores.csv", study);
        var scored = Scores.Of(Scores.Truth(rows.Select(row => row[1] == "1")), rows.Select(row => Number(row[2])));
        var comparison = scored.CompareWith(new("marker", [.. rows.Select(row => Number(row[3]))]));
        var (difference, pValue) = comparison.AucDifference.Value;
        var calibration = scored.Calibration();
        var sensitivity = scored.AtCutoff(TdaCutoff.At(0)).Sensitivity;
        var ours = new Dictionary<string, double>
        {
            ["auc"] = scored.Accuracy.Auc.Value,
            ["aucError"] = scored.Accuracy.Auc.StandardError,
            ["modelAuc"] = comparison.Model.Auc.Value,
            ["referenceAuc"] = comparison.Reference.Auc.Value,
            ["pValue"] = pValue,
            ["differenceLower"] = difference.Lower,
            ["differenceUpper"] = difference.Upper,
            ["modelSensitivity"] = comparison.Model.Sensitivity,
            ["referenceSensitivity"] = comparison.Reference.Sensitivity,
            ["intercept"] = calibration.Intercept.Value.Value,
            ["slope"] = calibration.Slope.Value.Value,
            ["interceptError"] = calibration.Intercept.Value.StandardError,
            ["slopeError"] = calibration.Slope.Value.StandardError,
            ["inTheLarge"] = calibration.InTheLarge.Value.Value,
            ["inTheLargeError"] = calibration.InTheLarge.Value.StandardError,
            ["brier"] = scored.BrierScore(),
            ["sensitivityLower"] = sensitivity.Lower,
            ["sensitivityUpper"] = sensitivity.Upper,
        };

        var theirs = Read("outside-figures.csv", study);
        Assert.Equal(ours.Keys, theirs.Select(row => row[1]));
        Assert.All(theirs, row => Assert.Equal(Number(row[2]), ours[row[1]], 1e-6));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static List<string[]> Read(string file, string study) =>
    [
        .. File.ReadLines(Path.Combine(SharedData.Repository, "tests", "Tda.Core.Tests", "Validation", file))
            .Select(line => line.Split(','))
            .Where(cells => cells[0] == study),
    ];
}
