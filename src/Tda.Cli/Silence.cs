namespace Tda.Cli;

/// <summary>Takes the notices of a trial reading, which the user is not to see.</summary>
internal sealed class Silence : INotices
{
    public void Note(string message, string? shared = null)
    {
    }

    public void Warn(string message, string? shared = null)
    {
    }
}
