namespace Tda.Core.Scoring;

/// <summary>
/// What the score of fully measured patients is, as a function of their transformed markers u = h(y).
/// Each form is a case of the one before.
/// </summary>
internal enum ScoreForm
{
    /// <summary>No quadratic form in normal u: there are intervals, clamps, heavy tails, mixtures, another link, or a transformation per class.</summary>
    General,

    /// <summary>One quadratic form in normal u, so a generalised chi-square.</summary>
    Quadratic,

    /// <summary>Linear in normal u, so normal itself.</summary>
    Linear,
}

/// <summary>
/// The one gate to every shortcut. A new kind of distribution closes it here, and then takes the plain formula everywhere.
/// </summary>
internal static class ScoreForms
{
    /// <summary>Whether a marker's latent scores in all classes are straight lines in one u.</summary>
    public static bool ShareScale(params ReadOnlySpan<Margin> margins)
    {
        foreach (var margin in margins)
        {
            if (margin.Link != TdaLink.Probit || !ReferenceEquals(margin.Transformation, margins[0].Transformation))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The form for some markers, reported with the limits that <paramref name="rates"/> show.</summary>
    public static ScoreForm Of(ClassMixtures mixtures, IReadOnlyList<TdaMarkerRates> rates, int[] markers)
    {
        if (!mixtures.IsPlainPair)
        {
            return ScoreForm.General;
        }

        var classes = mixtures.Pair;
        var isNormal = classes.Tails.IsNormal;
        var isLinear = markers.Length < 2 || classes.SharesCopula;
        foreach (var j in markers)
        {
            var cases = classes.Cases.Margins[j];
            if (!ShareScale(classes.Controls.Margins[j], cases) || !new Assay(cases, rates[j]).IsExact)
            {
                return ScoreForm.General;
            }

            isNormal &= cases.Coding.Hold == Hold.None;
            isLinear &= cases.Spread == 1;
        }

        return !isNormal ? ScoreForm.General : isLinear ? ScoreForm.Linear : ScoreForm.Quadratic;
    }
}
