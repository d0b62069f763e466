using System.Text;

namespace Tda.Cli.Files;

/// <summary>Refuses an endless line before the CSV parser has buffered it.</summary>
internal sealed class LineLimitedReader(InputFile file, Encoding encoding)
    : StreamReader(file.Rewind(), encoding, true, 1 << 16, leaveOpen: true)
{
    private int _lineLength;

    public override int Read(char[] buffer, int index, int count)
    {
        var read = base.Read(buffer, index, count);
        var rest = buffer.AsSpan(index, read);
        while (true)
        {
            var end = rest.IndexOfAny('\r', '\n');
            _lineLength += end < 0 ? rest.Length : end;
            if (_lineLength > FileLimits.LineLength)
            {
                throw new InputException(
                    $"{file.Name} has a line longer than the limit of {FileLimits.LineLength:N0} characters. "
                    + "Check that it is a table with one patient per line.");
            }

            if (end < 0)
            {
                return read;
            }

            _lineLength = 0;
            rest = rest[(end + 1)..];
        }
    }
}
