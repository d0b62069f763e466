using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Internals;

/// <summary>Looks into ML.NET's chains of transformers, which may be nested.</summary>
internal static class Chains
{
    public static IEnumerable<ITransformer> Steps(ITransformer transformer) =>
        Scoped(transformer, TransformerScope.Everything).Select(step => step.Step);

    /// <summary>
    /// One chain with no chain inside it, because permutation importance looks for the predictor only at the top.
    /// </summary>
    public static ITransformer Flat(params ITransformer[] parts)
    {
        var steps = parts.SelectMany(part => Scoped(part, TransformerScope.Everything)).ToList();
        return new TransformerChain<ITransformer>(steps.Select(step => step.Step), steps.Select(step => step.Scope));
    }

    /// <summary>What a step makes of what, if it makes each column of one other, as most of ML.NET's do.</summary>
    public static (string Output, string Input)[] ColumnPairs(ITransformer step) =>
        step is OneToOneTransformerBase oneToOne ? PairsOf(oneToOne) : [];

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "ColumnPairs")]
    private static extern ref (string, string)[] PairsOf(OneToOneTransformerBase step);

    private static IEnumerable<(ITransformer Step, TransformerScope Scope)> Scoped(
        ITransformer transformer, TransformerScope scope) =>
        transformer is ITransformerChainAccessor chain
            ? chain.Transformers.SelectMany((step, i) => Scoped(step, scope & chain.Scopes[i]))
            : [(transformer, scope)];
}
