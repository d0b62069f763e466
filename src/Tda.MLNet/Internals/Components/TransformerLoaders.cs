using Microsoft.ML;
using Microsoft.ML.Runtime;
using Tda.MLNet.Internals;
using Tda.MLNet.Packing;
using Tda.MLNet.Scoring;

[assembly: LoadableClass(
    typeof(MarkerPacker),
    typeof(MarkerPackerLoader),
    null,
    typeof(SignatureLoadModel),
    "TDA marker packer",
    MarkerPacker.Loader)]
[assembly: LoadableClass(
    typeof(RowFacts), typeof(RowFactsLoader), null, typeof(SignatureLoadModel), "TDA row facts", RowFacts.Loader)]
[assembly: LoadableClass(
    typeof(PatientFlags),
    typeof(PatientFlagsLoader),
    null,
    typeof(SignatureLoadModel),
    "TDA patient checks",
    PatientFlags.Loader)]

namespace Tda.MLNet.Internals;

/// <summary>Takes a <see cref="MarkerPacker"/> from the zip. ML.NET finds Create by reflection.</summary>
internal static class MarkerPackerLoader
{
    public static MarkerPacker Create(IHostEnvironment environment, ModelLoadContext context) =>
        MarkerPacker.Load(environment.Register(MarkerPacker.Loader), context);
}

/// <summary>Takes a <see cref="RowFacts"/> from the zip. ML.NET finds Create by reflection.</summary>
internal static class RowFactsLoader
{
    public static RowFacts Create(IHostEnvironment environment, ModelLoadContext context)
    {
        var (featureColumn, hasDecision) = RowFacts.Load(context);
        context.LoadModel<FittedModel, SignatureLoadModel>(environment, out var model, ZipEntry.ModelFolder);
        return new(environment.Register(RowFacts.Loader), model, Predictors.LayoutOf(model), featureColumn, hasDecision);
    }
}

/// <summary>Takes a <see cref="PatientFlags"/> from the zip. ML.NET finds Create by reflection.</summary>
internal static class PatientFlagsLoader
{
    public static PatientFlags Create(IHostEnvironment environment, ModelLoadContext context)
    {
        var featureColumn = PatientFlags.LoadFeatureColumn(context);
        context.LoadModel<FittedModel, SignatureLoadModel>(environment, out var model, ZipEntry.ModelFolder);
        return new(environment.Register(PatientFlags.Loader), model, Predictors.LayoutOf(model), featureColumn);
    }
}
