using System.Text.RegularExpressions;
using Tda.Cli.Studies;

namespace Tda.Cli.Tests.Reading;

public class DoubtTests : StudyTest
{
    // Sixty values with two decimals, from 1.01 to about 60.
    private static readonly string[] Concentrations =
    [
        .. Enumerable.Range(0, 60).Select(i => $"{1 + (i * 37 % 60)}.{i + 1:00}"),
    ];

    [Theory]
    [InlineData("-9", 1)]
    [InlineData("-99", 2)]
    [InlineData("-7777", 1)]
    [InlineData("998", 1)]
    [InlineData("99.9", 5)]
    [InlineData("999.99", 2)]
    [InlineData("99999999", 1)]
    public void A_number_that_looks_like_a_code_is_missing_if_no_result_could_be_it_and_else_stops(string code, int count)
    {
        var request = Column([.. Concentrations, .. Enumerable.Repeat(code, count)]);
        if (code.StartsWith('-'))
        {
            Assert.True(Read(request).Sample[60, 0].IsMissing);
            Assert.Equal([code], Read(request).MarkerOptions.Single().MissingCodes);
        }
        else
        {
            Assert.Contains($"--missing \"A={code}\"", Refusal(request));
            Assert.False(Read(request with { UpperLimits = [new("A", double.Parse(code, provider: null))] }).Sample[60, 0].IsMissing);
        }

        Assert.True(Read(request with { Form = new() { Missing = [code] } }).Sample[60, 0].IsMissing);
        Assert.DoesNotContain("--missing", Said);
    }

    [Theory]
    [InlineData("0 1 2 3 9", true)]
    [InlineData("0 1 -9", true)]
    [InlineData("0 1 -1", false)]
    [InlineData("-3 -2 -1 0 1 2 3", false)]
    [InlineData("1 3 5 7 9", false)]
    [InlineData("92 95 96 97 98 99 99 99", false)]
    [InlineData("-4.5 -1 -9 2.5 -12.5", false)]
    [InlineData("250 640 850 999 1300", false)]
    public void A_value_that_fits_its_column_is_no_code(string values, bool isCode)
    {
        var refusal = Record.Exception(() => Read(Column([.. Enumerable.Repeat(values.Split(' '), 7).SelectMany(each => each)])));
        Assert.Equal(isCode, (refusal?.Message ?? Said).Contains("missing", StringComparison.Ordinal));
    }

    [Fact]
    public void A_code_for_the_markers_does_not_take_a_class_or_a_patient_away()
    {
        var study = Read(Request("id,disease,A\n0,1,0\n1,0,2.5\n0,1,\"0,0\"\n") with
        {
            Form = new() { Missing = ["0"] },
            Group = "id",
            Markers = ["A"],
        });
        Assert.Equal("1:missing 0:2.5 1:missing", Show(study.Sample));
        Assert.Equal(["0", "1", "0"], study.Sample.Patients);
    }

    [Theory]
    [InlineData("*{0}")]
    [InlineData("{0}*")]
    [InlineData("~{0}")]
    [InlineData("{0} A")]
    [InlineData("{0}a")]
    [InlineData("H {0}")]
    [InlineData("({0})")]
    [InlineData("{0} (haemolysed)")]
    [InlineData("{0} ± 0.3")]
    [InlineData("{0} x10^9/L")]
    [InlineData("<{0} pg/mL")]
    [InlineData("negative")]
    [InlineData("< Min")]
    [InlineData("10-Sep")]
    [InlineData("06.01.2024")]
    public void A_column_of_results_is_refused_and_never_dropped_however_many_cells_are_marked(string pattern)
    {
        var cells = Concentrations.Select((value, i) => i < 57 ? pattern.Replace("{0}", value) : value).ToArray();
        Assert.Contains($"Column 'A', line 2: \"{cells[0]}\"", Refusal(Column(cells)));
    }

    [Theory]
    [InlineData("{0} H")]
    [InlineData("{0}L")]
    [InlineData("{0} (HH)")]
    [InlineData("{0}↑")]
    public void A_labs_flag_leaves_the_number(string pattern) => Assert.Equal(
        Show(Read(Column(Concentrations)).Sample),
        Show(Read(Column([.. Concentrations.Select(value => pattern.Replace("{0}", value))])).Sample));

    [Theory]
    [InlineData("P{0}")]
    [InlineData("{0}a")]
    [InlineData("{0}-B")]
    [InlineData("C{0}.1")]
    [InlineData("{1}a")]
    [InlineData("{1}H")]
    [InlineData("{1}=Fibrosis")]
    [InlineData("2024-03-0{1}")]
    [InlineData("1{1}:30")]
    public void Names_stages_and_dates_are_still_left_out(string pattern) => Assert.Equal(
        ["B"],
        Read(Column([.. Enumerable.Range(1, 60)
            .Select(i => pattern.Replace("{0}", $"{i}").Replace("{1}", $"{1 + (i % 3)}"))])).Sample.Markers);

    [Theory]
    [InlineData("<40|40-59|>59")]
    [InlineData("<50 years|>=50 years")]
    public void Bands_are_no_censored_results(string bands) =>
        Assert.Equal(["B"], Read(Column([.. Enumerable.Repeat(bands.Split('|'), 9).SelectMany(each => each)])).Sample.Markers);

    [Theory]
    [InlineData(",,,,", false)]
    [InlineData("<1,<1,0,0,", false)]
    [InlineData("1.25,2.25,3.25,4.25,5.25", true)]
    public void Rows_that_agree_only_in_what_they_lack_are_no_copies(string cells, bool isCopy)
    {
        var rows = Concentrations.Select((value, i) => $"{i % 2},{string.Join(',', Enumerable.Repeat(value, 5))}\n");
        Read(Request($"disease,A,B,C,D,E\n{string.Concat(rows)}1,{cells}\n1,{cells}\n"));
        Assert.Equal(isCopy, Said.Contains("1 repeated row", StringComparison.Ordinal));
    }

    [Fact]
    public void A_counter_stays_no_marker_when_rows_are_picked_from_it() =>
        Assert.Equal(["B"], Read(Column([.. Enumerable.Range(0, 60).Select(i => $"{i * 37 % 131}")])).Sample.Markers);

    [Fact]
    public void Dates_of_one_year_are_found_among_large_values()
    {
        Assert.Contains(
            "3 values like a spreadsheet's number for a date", Refusal(
                Column([.. Concentrations, "8200", "21000", "45297", "45324", "45486"])));
        Read(Column([.. Concentrations, "8200", "21000", "38120", "45297", "52110"]));
        Assert.DoesNotContain("date", Said);
    }

    [SharedFact]
    public void No_real_study_raises_a_false_alarm_or_loses_a_marker()
    {
        Dictionary<string, string> rawLabels = new()
        {
            ["pancreas_urine"] = "diagnosis=3",
            ["ovarian"] = "TYPE=0",
            ["breast_coimbra"] = "Classification=2",
            ["hcv"] = "Category=3=Cirrhosis",
            ["liver_ilpd"] = "Problem=1",
            ["kidney_ckd"] = "classification=ckd",
        };
        var alarms = new Regex(
            "code for|date|per result|per patient|joined|row name|quality control|bookkeeping|lab's flags|is empty in");
        var paths = Directory.GetFiles(Path.Combine(SharedData.Folder, "data"), "*.csv", SearchOption.AllDirectories);
        Assert.All(paths.Where(path => Path.GetFileName(Path.GetDirectoryName(path)) != "classes"), path =>
        {
            var label = Path.GetFileName(Path.GetDirectoryName(path)) == "raw"
                ? rawLabels[Path.GetFileNameWithoutExtension(path)].Split('=', 2)
                : ["disease", "1"];

            // These have several records of a patient, and no identifier.
            var hasTwins = path.Contains("cardiotocography") || path.Contains("ibd_thiopurine");
            var study = Read(new StudyRequest(path, label[0]) { Positive = [label[1]], Group = hasTwins ? "none" : null });

            // The Wuhan study does have platelet counts of -1.
            Assert.DoesNotMatch(
                alarms,
                Regex.Replace(Said, @"\d+ markers: .*|Column 'Platelet.* has -1 in 3 cells.*", "", RegexOptions.IgnoreCase));
            Assert.Equal(path.Contains("repeats", StringComparison.Ordinal), study.Sample.PatientCount < 0.9 * study.Sample.RowCount);
            Assert.True(
                !path.Contains("more", StringComparison.Ordinal)
                    || study.Sample.Markers.Count == File.ReadLines(path).First().Count(letter => letter == ','),
                Said);
        });
    }

    private StudyRequest Column(string[] cells) =>
        Request("disease,A,B\n" + string.Concat(cells.Select((cell, i) => $"{i % 2},{cell},{i * 7 % 100}.{i % 10}5\n")));
}
