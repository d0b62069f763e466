namespace Tda.Reporting.Analysis;

/// <summary>How the figures of a cross-validation and of a validation are named, since one page can hold both.</summary>
internal static class AccuracyLabels
{
    extension(OutOfSampleAccuracy accuracy)
    {
        public string AucLabel => accuracy.IsExternal ? "Validation AUC" : "Out-of-sample AUC";

        /// <summary>Ends a title, as in "Calibration in cross-validation".</summary>
        public string Setting => accuracy.IsExternal ? "in the validation cohort" : "in cross-validation";

        /// <summary>The name of a section, a figure or a table.</summary>
        public string GetId(string name) => accuracy.IsExternal ? "validation-" + name : name;
    }

    extension(TdaEvaluation test)
    {
        public string Setting => test.Accuracy.Setting;

        /// <summary>The stated prevalence or, with none, several.</summary>
        public IReadOnlyList<double> Prevalences => test.StatedPrevalence is { } stated ? [stated] : CutoffPerformance.DefaultPrevalences;

        /// <summary>The comparisons with each reference, and with the required markers alone.</summary>
        public IReadOnlyList<ReferenceComparison> Comparisons =>
            test.RequiredPanel is { } required ? [.. test.References, required with { Name = required.Name + " alone" }] : test.References;

        public string GetId(string name) => test.Accuracy.GetId(name);
    }
}
