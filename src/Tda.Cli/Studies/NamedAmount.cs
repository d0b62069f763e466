using System.Globalization;

namespace Tda.Cli.Studies;

/// <summary>A flag's NAME=AMOUNT.</summary>
internal sealed record NamedAmount(string Name, double Amount)
{
    /// <summary>Reads each use of a flag, which may hold several pairs between commas.</summary>
    public static List<NamedAmount> ParseAll(string flag, IEnumerable<string> values)
    {
        List<NamedAmount> pairs = [];
        foreach (var value in values)
        {
            foreach (var pair in value.Count(letter => letter == '=') > 1 ? value.Split(',') : [value])
            {
                var split = pair.LastIndexOf('=');
                if (split < 1
                    || !double.TryParse(
                        pair.AsSpan(split + 1), NumberStyles.Float, CultureInfo.InvariantCulture, out var amount)
                    || !double.IsFinite(amount))
                {
                    throw new InputException(
                        $"{flag} is '{value}'. Write NAME=AMOUNT, with a decimal point and no thousands mark.");
                }

                pairs.Add(new(pair[..split].Trim(), amount));
            }
        }

        return pairs;
    }
}
