namespace Tda.Cli;

/// <summary>
/// A file or a flag cannot be used. The message says what, where and what to do, and the tool exits with status 2.
/// </summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
