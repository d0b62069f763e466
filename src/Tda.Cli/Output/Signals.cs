using System.Runtime.InteropServices;

namespace Tda.Cli.Output;

/// <summary>Keeps the system's signals from leaving the draft of an output file behind.</summary>
internal static class Signals
{
    // SIGXFSZ, which has this number on Linux and on macOS.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static readonly PosixSignal[] Ending =
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    // .NET hands a signal to another thread, which may get to it only as the process ends. So none is ever disposed.
    private static readonly List<PosixSignalRegistration> Handlers = [];
    private static readonly CancellationTokenSource Interrupt = new();

    /// <summary>
    /// Gives the token that a signal cancels, which deletes any draft, before it ends the process as usual.
    /// A limit on the size of files, such as a shell's ulimit -f, becomes a failed write like any other.
    /// </summary>
    public static CancellationToken Watch(Terminal terminal)
    {
        Handlers.AddRange(Ending.Select(signal => PosixSignalRegistration.Create(signal, _ => Stop(terminal))));
        if (!OperatingSystem.IsWindows())
        {
            Handlers.Add(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
        }

        return Interrupt.Token;
    }

    private static void Stop(Terminal terminal)
    {
        Interrupt.Cancel();
        try
        {
            terminal.ShowCursor();
        }
        catch (IOException)
        {
            // After a hang-up there is no terminal.
        }
    }
}
