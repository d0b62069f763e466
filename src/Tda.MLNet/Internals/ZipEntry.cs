using System.Security.Cryptography;
using System.Text;
using Microsoft.ML;
using static System.FormattableString;

namespace Tda.MLNet.Internals;

/// <summary>
/// A component's place in the model zip. Its content is a JSON file that people can read. ML.NET's Model.key beside it holds
/// the file's SHA-256, because the zip's own checksums are not verified and a changed digit would still parse.
/// </summary>
/// <param name="Signature">Eight characters that mark the component's Model.key.</param>
/// <param name="Loader">The name under which the component's loader is registered.</param>
internal sealed record ZipEntry(string Signature, string Loader)
{
    /// <summary>Where a component keeps a model of its own.</summary>
    public const string ModelFolder = "Model";

    private const uint Version = 1;

    private string FileName => Loader + ".json";

    // A bare assembly name, so that any version of the package loads the zip.
    private VersionInfo Format =>
        new(Signature, Version, Version, Version, loaderAssemblyName: "Tda.MLNet", loaderSignature: Loader);

    public void Save(ModelSaveContext context, string json)
    {
        var bytes = Encoding.UTF8.GetBytes(json);
        context.CheckAtModel();
        context.SetVersionInfo(Format);
        context.SaveBinaryStream(FileName, writer => writer.Write(bytes));
        context.Writer.Write(SHA256.HashData(bytes));
    }

    public void Save(ModelSaveContext context, string json, FittedModel saveableModel)
    {
        Save(context, json);
        context.SaveModel(saveableModel, ModelFolder);
    }

    public T Load<T>(ModelLoadContext context, Func<string, T> parse)
    {
        if (context.Header.ModelVerReadable > Version)
        {
            throw new InvalidDataException(
                $"The zip's {Loader} was saved by a newer version of Tda.MLNet. Update the package.");
        }

        context.CheckAtModel(Format);
        byte[] bytes = [];
        if (!context.TryLoadBinaryStream(FileName, reader => bytes = ReadAll(reader)))
        {
            throw Damaged("is missing");
        }

        // Parsed first, so that a newer format is reported as that.
        var content = parse(Encoding.UTF8.GetString(bytes));
        return context.Reader.ReadBytes(SHA256.HashSizeInBytes).AsSpan().SequenceEqual(SHA256.HashData(bytes))
            ? content
            : throw Damaged("has changed since it was saved");
    }

    private byte[] ReadAll(BinaryReader reader) => reader.BaseStream.Length <= TdaLimits.StoredModelBytes
        ? reader.ReadBytes((int)reader.BaseStream.Length)
        : throw Damaged(Invariant($"has {reader.BaseStream.Length} bytes, and the limit is {TdaLimits.StoredModelBytes}"));

    private InvalidDataException Damaged(string how) =>
        new($"The model zip is damaged: {FileName} {how}. Restore it from a copy, or save the model again.");
}
