using System.Text;
using Tda.Cli.Commands;
using Tda.Cli.Output;

// UTF-8 whatever the locale, or a marker named "TGF-β" would be written to a file as "TGF-?".
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var terminal = new Terminal(
    Console.IsOutputRedirected ? new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16) : Console.Out,
    Console.IsErrorRedirected ? new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true } : Console.Error,
    isInteractive: !Console.IsErrorRedirected);

var interrupt = Signals.Watch(terminal);
try
{
    return TdaCommand.Run(args, terminal, interrupt);
}
catch (Exception error) when (Terminal.IsFailedWrite(error))
{
    // Every other failure has been reported on standard error.
    terminal.FailOnOutput($"Cannot write to standard error: {FileSizeLimit.Explained(error).Message}");
    return TdaCommand.Failure;
}
