using System.Runtime.InteropServices;
using Microsoft.ML.Trainers.LightGbm;

namespace Tda.MLNet.Comparison;

/// <summary>LightGBM's native library, which its package brings for x64 only, and which needs OpenMP.</summary>
internal static class LightGbmLibrary
{
    private static readonly Lazy<bool> Loads = new(
        () => NativeLibrary.TryLoad("lib_lightgbm", typeof(LightGbmBinaryTrainer).Assembly, null, out _));

    /// <summary>Null if it loads here.</summary>
    public static string? WhyUnavailable => Loads.Value
        ? null
        : $"LightGBM was left out, because its native library cannot be loaded on {RuntimeInformation.RuntimeIdentifier}. {Remedy}";

    private static string Remedy =>
        RuntimeInformation.ProcessArchitecture != Architecture.X64
            ? "To include it, use the x64 build of .NET, or put a lib_lightgbm built for this processor beside the program."
        : OperatingSystem.IsMacOS() ? "To include it, run 'brew install libomp'."
        : OperatingSystem.IsWindows() ? "To include it, install the Visual C++ Redistributable."
        : "To include it, install OpenMP (libgomp1 on Debian and Ubuntu).";
}
