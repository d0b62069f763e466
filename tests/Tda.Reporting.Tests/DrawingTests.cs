using System.Globalization;
using System.Xml.Linq;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Tests;

public class DrawingTests
{
    [Fact]
    public void Point_on_a_logarithmic_axis_is_drawn_at_the_tick_of_its_value()
    {
        var chart = new Chart(
            Ruler.For("AFP", Enumerable.Range(0, 41).Select(k => Math.Pow(10, k / 10.0))), Ruler.Share("Share"));
        chart.Points([(100, 0.5)], Pen.Main, 3);

        var shapes = XDocument.Parse(new Sheet([chart], 1).ToFigure("test", "Test").Svg).Descendants().ToArray();

        double Tick(string label) =>
            (double)shapes.Single(shape => shape.Name.LocalName == "text" && shape.Value == label).Attribute("x");
        Assert.Equal(Tick("100"), (double)shapes.Single(shape => shape.Name.LocalName == "circle").Attribute("cx"), 0.11);
        Assert.Equal((Tick("10") + Tick("1,000")) / 2, Tick("100"), 0.11);
    }

    [Fact]
    public void Boundary_is_drawn_where_the_score_is_zero()
    {
        var (x, y) = (Ruler.Linear("x", 0, 10), Ruler.Linear("y", 100, 200));
        var (chart, scores) = (new Chart(x, y), new double[,] { { -4, -4 }, { 6, 6 } });
        chart.Contours([0, 10], [100, 200], scores, [0], new(Pen.Vermilion));

        var shapes = XDocument.Parse(new Sheet([chart], 1).ToFigure("test", "Test").Svg).Descendants().ToArray();

        var corners = shapes.Single(shape => (string)shape.Attribute("stroke") == "#d55e00")
            .Attribute("d").Value[1..].Split(' ');
        Assert.All(
            corners,
            corner => Assert.Equal(
                (double)shapes.Single(shape => shape.Value == "4").Attribute("x"),
                double.Parse(corner.Split(',')[0], CultureInfo.InvariantCulture),
                0.11));
    }

    [Fact]
    public void Skewed_marker_with_zeros_keeps_them_on_its_axis()
    {
        var ruler = Ruler.For("", Enumerable.Range(0, 41).Select(k => Math.Pow(10, k / 10.0)).Append(0));

        Assert.True(ruler.IsLogarithmic);
        Assert.Equal([0, 10_000], ruler.Grid(2), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.False(Ruler.For("", Enumerable.Range(1, 100).Select(k => (double)k)).IsLogarithmic);
    }

    [Theory]
    [InlineData(0, "0%")]
    [InlineData(0.0004, "<0.1%")]
    [InlineData(0.004, "0.4%")]
    [InlineData(0.996, "99.6%")]
    [InlineData(0.9999, ">99.9%")]
    [InlineData(1, "100%")]
    public void Share_is_never_rounded_to_a_certainty(double share, string text) => Assert.Equal(text, Wording.Percent(share));

    [Theory]
    [InlineData(96_795.2, "96,795")]
    [InlineData(0.30000000000000004, "0.3")]
    [InlineData(-0.012345, "−0.0123")]
    [InlineData(4.5e-5, "0.000045")]
    [InlineData(1.5e-9, "1.5 × 10⁻⁹")]
    public void Value_keeps_three_digits(double value, string text) => Assert.Equal(text, Wording.Value(value));
}
