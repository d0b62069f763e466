using System.Text;
using Tda.Cli.Files;
using Tda.Cli.Studies;

namespace Tda.Cli.Tests.Reading;

public class TextFileTests : StudyTest
{
    private const string Clean = "disease,AFP,PIV\n1,1234.5,<0.6\n0,2.25,12\n1,,>1200\n0,-3,14\n";
    private const string Expected = "1:1234.5|<0.6 0:2.25|12 1:missing|>1200 0:-3|14";

    public static TheoryData<string> Twins =>
    [
        Clean,
        Clean.Replace("\n", "\r\n"),
        Clean.Replace("\n", "\r"),
        Clean.TrimEnd(),
        Clean.Replace(",", "\t"),
        Clean.Replace(",", "|"),
        Clean.Replace(",", " , "),
        Clean.Replace(',', ';').Replace('.', ','),
        Clean.Replace(',', ';').Replace('.', ',').Replace("1234", "1.234").Replace("1200", "1.200"),
        Clean.Replace("1234.5", "\"1,234.5\"").Replace(">1200", "\"> 1,200\""),
        Clean.Replace("1234.5", "\"1234,5\"").Replace("<0.6", "\"≤0,6\"").Replace("2.25", "\"2,25\""),
        Clean.Replace("\n", ",\n"),
        Clean.Replace("\n", ",\n").Replace("PIV,", "PIV"),
        Clean.Replace("\n0", "\n\n  \n,,\n0"),
        Clean.Replace("1,,", "1.0,n/a,"),
        Clean.Replace("disease", " DISEASE "),
        Clean.Replace("PIV\n", "PIV\n,ng/mL,mAU/mL\n"),
        Clean.Replace("\n1,,", "\ndisease,AFP,PIV\n1,,"),
        "sep=,\n" + Clean,
        "Liver study; final, really\n\n" + Clean,
        "disease\nExported,2024-01-31\n,Markers,\n" + Clean,
        "```csv\n" + Clean + "```\n",
        Clean + "Total,1233.75,26\n\nSigned by the lab\n",
    ];

    [Theory]
    [MemberData(nameof(Twins))]
    public void A_file_saved_another_way_gives_the_same_sample(string text)
    {
        var sample = Read(Request(text)).Sample;
        Assert.Equal(["AFP", "PIV"], sample.Markers);
        Assert.Equal(Expected, Show(sample));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("windows-1252", false)]
    public void Each_encoding_gives_the_same_names(string name, bool withMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var path = Save([.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(Clean.Replace("PIV", "Año’s µg–m²"))]);
        var sample = Read(new StudyRequest(path, "disease")).Sample;
        Assert.Equal(["AFP", "Año’s µg–m²"], sample.Markers);
        Assert.Equal(Expected, Show(sample));
        Assert.Equal(name == "windows-1252", Said.Contains("Windows-1252"));
    }

    [Fact]
    public void UTF16_without_its_mark_needs_the_flag()
    {
        var request = new StudyRequest(Save(Encoding.Unicode.GetBytes(Clean)), "disease");
        Assert.Contains("--encoding utf-16", Refusal(request));
        Assert.Equal(Expected, Show(Read(request with { Form = new(Encoding: "utf-16") }).Sample));
    }

    [Fact]
    public void A_stated_encoding_is_used()
    {
        var path = Save(CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes(Clean.Replace("AFP", "АФП")));
        Assert.Equal("АФП", Read(new StudyRequest(path, "disease") { Form = new(Encoding: "windows-1251") }).Sample.Markers[0]);
    }

    [Fact]
    public void Commas_in_every_name_and_number_do_not_hide_the_semicolons() =>
        Assert.Equal(
            "1:1.5|2.5 0:3.5|4.5",
            Show(Read(
                Request("A, serum;B, urine;disease\n1,5;2,5;1\n3,5;4,5;0\n") with { Markers = ["A, serum,B, urine"] }).Sample));

    [Theory]
    [InlineData("disease;A\n1;1.234\n0;850\n", '.', 1.234)]
    [InlineData("disease;A\n1;1.234\n0;850\n", ',', 1234)]
    [InlineData("disease;A;B\n1;1.234;2\n0;850;3.5\n", '.', 1.234)]
    [InlineData("disease,A\n1,\"1,234\"\n0,850\n", '.', 1234)]
    [InlineData("disease\tA\n1\t1,234\n0\t850\n", ',', 1.234)]
    public void An_ambiguous_number_is_refused_until_the_mark_is_stated(string text, char mark, double value)
    {
        Assert.Matches("'A'.*line 2.*--decimal", Refusal(Request(text)));
        Assert.Equal(value, Read(Request(text) with { Form = new(DecimalMark: mark) }).Sample[0, 0].Value);
    }

    [Theory]
    [InlineData(
        "Title\n\ndisease,A,note\n1,1,\"two\nlines\"\n\n0,\"12,5,0\",\n1,3,\n",
        "Column 'A', line 7: \"12,5,0\" is not a number")]
    [InlineData("disease,A\r\n1,1\r\n\r\n0,1e39\r\n", "line 4: \"1e39\" is beyond")]
    [InlineData("disease,A\n1,1 ng/mL\n0,2 ng/mL\n", "line 2: \"1 ng/mL\" is not a number")]
    [InlineData("disease,A\n1,1\n0,<LOD\n", "line 3: \"<LOD\" does not say")]
    [InlineData(
        "disease;A\n1;1.5\n0;2,5\n", "both a decimal point, in \"1.5\" (line 2), and a decimal comma, in \"2,5\" (line 3)")]
    [InlineData("disease,A,B\n1,1,2\n0,1,234.5,\n1,3,4\n", "Line 3 has 4 cells, but the header on line 1 has 3")]
    [InlineData("disease,A,B\n1,1,5,2,5\n0,1,7,3,5\n", "Line 2 has 5 cells")]
    [InlineData("disease,A,B\n1,1,2\n0,3,4\n1,5", "Line 4 has 2 cells")]
    [InlineData("disease,A,note\n1,1,\n0,2,\"open\n1,3,\n0,4,\n", "Line 3: a cell opens with a quotation mark")]
    [InlineData("disease,A,A\n1,1,2\n0,2,3\n", "positions 2, 3 are all named 'A'")]
    [InlineData("Disaese,A\n1,1\n0,2\n", "Did you mean 'Disaese'?")]
    [InlineData("disease,A\n", "no rows")]
    [InlineData(" \n", "is empty")]
    [InlineData("\u0001\0\0\0\u0002\u0003\0\0", "neither text nor an Excel workbook")]
    public void A_faulty_file_is_refused_with_the_place_and_the_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(Request(text)));

    [Fact]
    public void A_quotation_mark_inside_a_cell_swallows_no_rows() =>
        Assert.Equal("1:1 0:2 1:3", Show(Read(Request("disease,note,A\n1,5\" tube,1\n0,\"a\" b,2\n1,x,3\n")).Sample));

    [Fact]
    public void Files_past_the_limits_are_refused()
    {
        Assert.Contains("1,000,000 characters", Refusal(Request("disease,A\n1," + new string('1', FileLimits.LineLength))));
        Assert.Contains("16,384 columns", Refusal(Request("disease" + new string(',', FileLimits.Columns))));
        using (var sparse = File.Create(PathOf("huge.csv")))
        {
            sparse.SetLength(FileLimits.TextBytes + 1);
        }

        Assert.Contains("2048 MB", Refusal(new StudyRequest(PathOf("huge.csv"), "disease")));
    }

    [Fact]
    public void A_randomly_damaged_file_gives_a_sample_or_a_refusal()
    {
        var random = new Random(3);
        var outcomes = Enumerable.Range(0, FuzzRounds(300)).Select(_ =>
        {
            var bytes = Encoding.UTF8.GetBytes(Clean).ToList();
            for (var edits = random.Next(1, 5); edits > 0; edits--)
            {
                bytes.RemoveAt(random.Next(bytes.Count));
                bytes.Insert(
                    random.Next(bytes.Count),
                    random.Next(4) == 0 ? (byte)random.Next(256) : "\",;\t\r\n.<e-0 "u8[random.Next(12)]);
            }

            return Record.Exception(() => Read(new StudyRequest(Save([.. bytes]), "disease")));
        }).ToList();
        Assert.All(outcomes.OfType<Exception>(), error => Assert.IsType<InputException>(error));
        Assert.Contains(null, outcomes);
    }
}
