using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Tda.Core.Numerics;

/// <summary>Checks of the numbers that a question to a model takes.</summary>
internal static class Require
{
    public static double Share(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is > 0 and < 1 ? value : throw Refusal(name, value, "a share strictly between 0 and 1, such as 0.95 for 95%");

    public static double Rate(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is >= 0 and <= 1 ? value : throw Refusal(name, value, "a share from 0 to 1, such as 0.9 for 90%");

    public static double Number(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        !double.IsNaN(value) ? value : throw Refusal(name, value, "a number");

    public static int Between(int value, int least, int most, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least && value <= most ? value : throw Refusal(name, value, Invariant($"{least} to {most}"));

    public static TdaDataException Refusal(string name, double value, string allowed) =>
        new(Invariant($"'{name}' is {value}. Use {allowed}."));
}
