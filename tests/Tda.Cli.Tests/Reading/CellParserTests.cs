using System.Globalization;
using Tda.Cli.Cells;

namespace Tda.Cli.Tests.Reading;

public class CellParserTests
{
    private const double None = double.NaN;

    [Theory]
    [InlineData("12", 12, 12)]
    [InlineData(" 3.58\t", 3.58, None)]
    [InlineData("12,5", None, 12.5)]
    [InlineData("0,125", None, 0.125)]
    [InlineData("1234,567", None, 1234.567)]
    [InlineData("1,234", 1234, 1.234)]
    [InlineData("-1.234", -1.234, -1234)]
    [InlineData("1,234.5", 1234.5, None)]
    [InlineData("1.234,5", None, 1234.5)]
    [InlineData("1,234,567", 1234567, None)]
    [InlineData("1\u00A0234,5", None, 1234.5)]
    [InlineData("1’234.5", 1234.5, None)]
    [InlineData("1.234E+03", 1234, None)]
    [InlineData("1,5e-3", None, 0.0015)]
    [InlineData("−.5", -0.5, None)]
    [InlineData("１２．５", 12.5, None)]
    public void A_number_is_read_with_each_decimal_mark_that_fits_it(string text, double withPoint, double withComma) =>
        Assert.Equal(new ParsedCell(CellKind.Exact, withPoint, withComma), CellParser.Parse(new Cell(text)));

    [Theory]
    [InlineData("Missing", "", " ", "NA", "n/a", ".", "NaN", "#N/A", "-", "?")]
    [InlineData("Below", "<0.6", "< 0,6", "≤5", "<=5", "＜5", "<-2")]
    [InlineData("Above", ">1200", "> 1 200", "≥5", ">=5")]
    [InlineData("BelowUnstated", "<LOD", "< LLOQ", "BLQ", "not detected")]
    [InlineData("AboveUnstated", ">ULOQ", "OOR >")]
    [InlineData(
        "Text", "12,5,0", "1.2.3", "12 5", "1,23,4", "1,234,5", "1 234.5 6", "1 234,567.5", "Infinity", "∞", "ND", "<",
        "<<1", "5-", "(5)", "5 ng/mL", "0x10", "1e", "2024-01-31", "1/2", "#DIV/0!", "1\0", "<NA", ",")]
    public void Cells_are_sorted_into_their_kinds(string kind, params string[] cells) =>
        Assert.All(cells, text => Assert.Equal(kind, CellParser.Parse(new Cell(text)).Kind.ToString()));

    [Fact]
    public void Any_number_that_a_locale_writes_is_read_back()
    {
        var random = new Random(1);
        foreach (var (mark, thousands) in new[] { (".", ","), (",", "."), (",", "\u202F"), (".", "'") })
        {
            var locale = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = thousands };
            for (var i = 0; i < 5_000; i++)
            {
                var places = random.Next(6);
                var value = random.NextInt64(-(1L << random.Next(1, 40)), 1L << random.Next(1, 40)) / Math.Pow(10, places);
                Assert.Equal(
                    value, CellParser.Parse(new Cell(value.ToString($"{"NF"[i % 2]}{places}", locale))).Number(mark[0]));
            }
        }
    }

    [Fact]
    public void Random_text_is_a_number_only_if_its_digits_are_that_number()
    {
        const string Letters = "0123456789012345..,,  '<>=≤-+eE−\0\t１NA/%\uD800";
        var random = new Random(2);
        var numbers = 0;
        for (var i = 0; i < 200_000; i++)
        {
            var text = new string(random.GetItems<char>(Letters, random.Next(9)));
            var cell = CellParser.Parse(new Cell(text));
            Assert.Equal(cell.IsNumeric, !double.IsNaN(cell.EitherNumber));
            if (cell.IsNumeric && !text.Contains('e', StringComparison.OrdinalIgnoreCase))
            {
                numbers++;
                var digits = string.Concat(text.Where(char.IsDigit).Select(char.GetNumericValue)).Trim('0');
                Assert.Equal(
                    digits,
                    string.Concat(((decimal)cell.EitherNumber).ToString(CultureInfo.InvariantCulture).Where(char.IsDigit))
                        .Trim('0'));
            }
        }

        Assert.InRange(numbers, 10_000, 100_000);
    }
}
