using System.Text;
using System.Text.Unicode;

namespace Tda.Cli.Files;

/// <summary>The encodings that Excel writes: one with a byte order mark, UTF-8 and Windows-1252.</summary>
/// <remarks>A statistical detector would guess from a table's few accents, and takes "Año" and "m²" for Nordic.</remarks>
internal static class TextEncodings
{
    private const int BytesToTell = 64 << 20;

    static TextEncodings() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Western => Encoding.GetEncoding(1252);

    public static Encoding Of(InputFile file, string? stated)
    {
        var start = file.FirstBytes(BytesToTell).AsSpan();
        var isUtf8 = Utf8.IsValid(start.Length < BytesToTell ? start : start[..(start.LastIndexOf((byte)'\n') + 1)]);
        var unmarked = stated is not null ? Named(stated) : isUtf8 ? Encoding.UTF8 : Western;
        using var reader = new StreamReader(file.Rewind(), unmarked, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
        reader.Peek();
        return reader.CurrentEncoding;
    }

    private static Encoding Named(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"--encoding is '{name}', which is not known. Use a name such as utf-8, windows-1250 or shift_jis.", error);
        }
    }
}
