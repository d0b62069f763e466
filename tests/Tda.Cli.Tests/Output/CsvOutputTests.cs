using Tda.Cli.Output;

namespace Tda.Cli.Tests.Output;

public class CsvOutputTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("+cmd", "'+cmd")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("say \"no\",\nthen", "\"say \"\"no\"\",\nthen\"")]
    [InlineData("-1.5E-07", "-1.5E-07")]
    [InlineData("<0.6", "<0.6")]
    [InlineData("-", "-")]
    public void Text_stays_text_and_numbers_stay_numbers(string cell, string written)
    {
        using var text = new StringWriter();
        using (var csv = new CsvOutput(text))
        {
            csv.Write([cell, "x"]);
        }

        Assert.Equal(written + ",x\n", text.ToString());
    }
}
