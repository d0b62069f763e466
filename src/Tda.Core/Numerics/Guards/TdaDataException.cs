namespace Tda.MLNet;

/// <summary>The data or the settings cannot give a model. The message names the cause and the remedy.</summary>
public sealed class TdaDataException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    public TdaDataException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>A refusal of one row, whose place a caller with a file can name in its own way.</summary>
    internal TdaDataException(string subject, int row, string reason)
        : base(FormattableString.Invariant($"{subject}, row {row + 1}: {reason}")) => Cell = (subject, row, reason);

    /// <summary>The sample's row at fault, counted from 0. Null if the error concerns no single row.</summary>
    public int? Row => Cell?.Row;

    /// <summary>The parts of the message. Null if it is not of one row.</summary>
    internal (string Subject, int Row, string Reason)? Cell { get; }
}
