namespace Tda.TestSupport;

/// <summary>A fact that reads the real studies, and skips where they are absent.</summary>
internal sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute() => Skip = SharedData.ReasonAbsent;
}

/// <summary>A theory that reads the real studies, and skips where they are absent.</summary>
internal sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute() => Skip = SharedData.ReasonAbsent;
}
