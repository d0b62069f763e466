using System.CommandLine;
using System.Globalization;

namespace Tda.Cli.Commands;

/// <summary>Makes flags whose wrong values are refused with the values that are right.</summary>
internal static class Flags
{
    public static Argument<string> Data() =>
        new("DATA") { Description = "A text file or a workbook with the patients, or - for standard input." };

    public static Argument<string> ModelZip() =>
        new("MODEL.zip") { Description = "A model from 'tda fit' or from the library." };

    public static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    /// <summary>A flag that may be given more than once.</summary>
    public static Option<string[]> List(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<bool> Json() => Switch("--json", "Write the result as JSON.");

    public static Option<int?> Seed() =>
        Whole("--seed", "S", "Seeds every random draw. Default: 0.", int.MinValue, int.MaxValue);

    public static Option<double?> Prevalence(string description) =>
        Number("--prevalence", "P", description, share => share is > 0 and < 1, "a share between 0 and 1, such as 0.02");

    public static Option<double?> Cutoff(string description) =>
        Number("--cutoff", "X", description, score => float.IsFinite((float)score), "a score, such as 1.5");

    public static Option<int?> Whole(string name, string placeholder, string description, int least, int most) => Checked<int?>(
        name, placeholder, description, $"a whole number from {least} to {most}",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : null);

    public static Option<double?> Number(
        string name, string placeholder, string description, Func<double, bool> isAllowed, string allowed) =>
        Checked<double?>(
        name, placeholder, description, allowed,
        text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && isAllowed(value)
            ? value
            : null);

    public static Option<T?> OneOf<T>(string name, string description, IReadOnlyList<(string Word, T Value)> choices)
        where T : struct => Checked(
            name,
            string.Join('|', choices.Select(choice => choice.Word)),
            description,
            "one of " + Wording.List(choices.Select(choice => choice.Word)),
            text => choices.Where(choice => choice.Word.Equals(text.Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
                .Select(choice => (T?)choice.Value)
                .FirstOrDefault());

    public static Option<T?> OneOf<T>(string name, string description)
        where T : struct, Enum =>
            OneOf(name, description, [.. Enum.GetValues<T>().Select(value => (value.ToString().ToLowerInvariant(), value))]);

    private static Option<T> Checked<T>(string name, string placeholder, string description, string allowed, Func<string, T> parse) =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[0].Value);
                if (value is null)
                {
                    result.AddError($"{name} is '{result.Tokens[0].Value}'. Use {allowed}.");
                }

                return value;
            },
        };
}
