using Microsoft.ML;
using Microsoft.ML.Runtime;
using Tda.MLNet.Internals;

[assembly: LoadableClass(
    typeof(ColumnAdder), typeof(RivalStepLoader), null, typeof(SignatureLoadModel), "TDA rival step", RivalStepLoader.Name)]

namespace Tda.MLNet.Internals;

/// <summary>
/// Puts the rivals of Tda.MLNet.Comparison into the zip, so that it need not touch ML.NET's internals. That package depends on
/// this one, so its reader is found by a fixed name. Nothing in a zip names a type. ML.NET finds Create by reflection.
/// </summary>
internal static class RivalStepLoader
{
    public const string Name = "TdaRivalStep";

    private static readonly ZipEntry Entry = new("TDARIVAL", Name);

    public interface IReader
    {
        ColumnAdder Read(IHost host, string json);
    }

    public static void Save(ModelSaveContext context, string json) => Entry.Save(context, json);

    public static ColumnAdder Create(IHostEnvironment environment, ModelLoadContext context)
    {
        var reader = Type.GetType("Tda.MLNet.Comparison.RivalStepReader, Tda.MLNet.Comparison")
            ?? throw new InvalidDataException(
                "The zip holds one of TDA's rivals. Add the package Tda.MLNet.Comparison to load it.");
        return ((IReader)Activator.CreateInstance(reader)!).Read(environment.Register(Name), Entry.Load(context, json => json));
    }
}
