using System.Globalization;
using NCalc;
using NCalc.Exceptions;

namespace Tda.Cli.Tables;

/// <summary>
/// A flag's NAME=EXPRESSION. The expression is only parsed by its library, and nothing in it but arithmetic is run.
/// </summary>
internal sealed class Formula
{
    private const int Longest = 500;

    private static readonly Dictionary<string, Func<double, double>> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sqrt"] = Math.Sqrt,
        ["ln"] = Math.Log,
        ["log10"] = Math.Log10,
        ["log2"] = Math.Log2,
        ["exp"] = Math.Exp,
        ["abs"] = Math.Abs,
    };

    private readonly string _text;
    private readonly NameIndex _columns;

    public Formula(string text, NameIndex columns)
    {
        _text = text;
        _columns = columns;
        string[] parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        if (parts is not [{ Length: > 0 } name, { Length: > 0 and < Longest } expression] || columns.Find(name) is not null)
        {
            throw Refusal("Write NAME=EXPRESSION, with a name that no column has.");
        }

        Name = name;
        try
        {
            // To the library, ^ is an operation on bits.
            Value = Compile(LogicalExpressionParser.Parse(
                expression.Replace("^", "**", StringComparison.Ordinal), new(), CultureInfo.InvariantCulture));
        }
        catch (NCalcParserException)
        {
            throw NoArithmetic();
        }
    }

    public string Name { get; }

    /// <summary>From each column's number. It is NaN if one that it needs is.</summary>
    public Func<Func<int, double>, double> Value { get; }

    private Func<Func<int, double>, double> Compile(LogicalExpression part) => part switch
    {
        ValueExpression { Value: int or long or double } constant when Convert.ToDouble(
            constant.Value, CultureInfo.InvariantCulture) is var number =>
            _ => number,
        Identifier input when _columns.Require(input.Name) is var column => numberOf => numberOf(column),
        UnaryExpression { Type: UnaryExpressionType.Negate } negated => Of(negated.Expression, value => -value),
        Function { Parameters: [var only] } call when Functions.TryGetValue(
            call.Identifier.Name, out Func<double, double>? function) =>
            Of(only, function),
        Function { Parameters: [var first, var second] } call => Of(first, second, call.Identifier.Name.ToUpperInvariant() switch
        {
            "MIN" => Math.Min,
            "MAX" => Math.Max,
            _ => throw NoArithmetic(),
        }),
        BinaryExpression both => Of(both.LeftExpression, both.RightExpression, both.Type switch
        {
            BinaryExpressionType.Plus => (x, y) => x + y,
            BinaryExpressionType.Minus => (x, y) => x - y,
            BinaryExpressionType.Times => (x, y) => x * y,
            BinaryExpressionType.Div => (x, y) => x / y,
            BinaryExpressionType.Exponentiation => (x, y) => double.IsNaN(x + y) ? double.NaN : Math.Pow(x, y),
            _ => throw NoArithmetic(),
        }),
        _ => throw NoArithmetic(),
    };

    private Func<Func<int, double>, double> Of(LogicalExpression part, Func<double, double> function)
    {
        Func<Func<int, double>, double> inner = Compile(part);
        return numberOf => function(inner(numberOf));
    }

    private Func<Func<int, double>, double> Of(
        LogicalExpression first, LogicalExpression second, Func<double, double, double> function)
    {
        (Func<Func<int, double>, double> left, Func<Func<int, double>, double> right) = (Compile(first), Compile(second));
        return numberOf => function(left(numberOf), right(numberOf));
    }

    private InputException NoArithmetic() => Refusal(
        $"Use numbers, columns, + - * / ^, min, max, {Wording.List(Functions.Keys)}. Put a name with other signs in brackets, as in [CA19-9].");

    private InputException Refusal(string remedy) => new($"--derive is {Wording.Quote(_text)}. {remedy}");
}
