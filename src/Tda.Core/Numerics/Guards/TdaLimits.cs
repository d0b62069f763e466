namespace Tda.MLNet;

/// <summary>The largest inputs that are accepted. Anything past them is refused before any work is done.</summary>
public static class TdaLimits
{
    /// <summary>The most markers in a model.</summary>
    public static int Markers => 2_000;

    /// <summary>The most markers in a named model, which estimates all its parameters together.</summary>
    public static int MarkersInNamedModel => 200;

    /// <summary>The most classes in a model of several diagnoses.</summary>
    public static int Classes => 100;

    /// <summary>The highest Bernstein order.</summary>
    public static int Order => 30;

    /// <summary>The largest stored model, in bytes of JSON.</summary>
    public static int StoredModelBytes => 128 * 1024 * 1024;
}
