namespace Tda.Cli.Tests;

/// <summary>A theory that needs Linux's shell, links and devices, and skips elsewhere.</summary>
internal sealed class LinuxTheoryAttribute : TheoryAttribute
{
    public LinuxTheoryAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs the shell, links and devices of Linux.";
}
