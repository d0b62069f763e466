using System.Globalization;
using System.Runtime.CompilerServices;

namespace Tda.Cli.Tests;

/// <summary>
/// The tool's own process has no culture but the invariant one, and tests that call it directly must have the same.
/// </summary>
internal static class InvariantCulture
{
    [ModuleInitializer]
    internal static void Set() => CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
}
