using System.IO.Compression;
using System.Text;
using Tda.Cli.Files;
using Tda.Cli.Studies;

namespace Tda.Cli.Tests.Reading;

public class LayoutTests : StudyTest
{
    private const string Results = """
        id,visit,disease,test,sign,value,unit,lod
        a,1,1,A,,1.5,ng/mL,0.5
        a,1,,B,>,20,U/L,
        b,1,0,B,,<LOD,U/L,3
        b,1,0,A,,0.2,ng/ml,0.4
        c,1,0,A,,-999,ng/mL,0.4
        a,2,1,A,,2.5,ng/mL,0.5
        """;

    [Fact]
    public void A_long_file_gives_limits_signs_units_and_codes_to_each_patient()
    {
        var study = Read(
            Request(Results) with { Form = new() { Long = "id,test,value,lod", Where = ["visit=1"], Missing = ["-999"] } });
        Assert.Equal("1:1.5|>20 0:<0.4|<3 0:missing|missing", Show(study.Sample));
        Assert.Equal(new Dictionary<string, string> { ["A"] = "ng/mL", ["B"] = "U/L" }, study.Units);
    }

    [Fact]
    public void A_long_file_with_visits_gives_a_row_to_each_and_knows_their_patient() =>
        Assert.Equal(4, Read(Request(Results) with { Form = new() { Long = "id+visit,test,value,lod" } }).Sample.RowCount);

    [Theory]
    [InlineData("", "", "id,test,value,lod", "\"a\" has two results for 'A', on lines 2 and 7")]
    [InlineData("b,1,0,A", "b,1,1,A", "id+visit,test,value,lod", "'disease' has two values for \"b, 1\", on lines 4 and 5")]
    [InlineData("ng/ml", "mg/L", "id+visit,test,value,lod", "'A' is in \"ng/mL\" on line 2, and in \"mg/L\" on line 5")]
    [InlineData("0.2", "0..2", "id+visit,test,value,lod", "'A', line 5: \"0..2\"")]
    [InlineData("c,1", ",1", "id+visit,test,value,lod", "'id', line 6: the cell is empty")]
    [InlineData("", "", "id,test", "Name three columns")]
    public void A_fault_in_a_long_file_is_named_by_its_own_lines(string from, string to, string columns, string cause) =>
        Assert.Contains(
            cause, Refusal(Request(from == "" ? Results : Results.Replace(from, to)) with { Form = new() { Long = columns } }));

    [Theory]
    [InlineData("Patient,Analyte,Amount found", "Foo,Bar", 1, "refused")]
    [InlineData("Patient,What,Result", "Foo,Bar", 1, "refused")]
    [InlineData("subject_id,itemid,valuenum", "50912,50931", 1, "refused")]
    [InlineData("Nummer,Laborwert,Menge", "Foo,Bar", 10, "refused")]
    [InlineData("Nummer,Laborwert,Menge", "AFP,CRP", 1, "refused")]
    [InlineData("Nummer,Laborwert,Menge", "Foo,Bar", 1, "doubted")]
    [InlineData("Patient,Visit,AFP", "Foo,Bar", 10, "read")]
    [InlineData("Patient,When,Result", "baseline,week 4", 10, "read")]
    [InlineData("Patient,Arm,AFP", "drug,placebo", 10, "read")]
    public void A_long_file_is_told_from_several_samples_a_patient(string header, string kinds, int ratio, string verdict)
    {
        var rows = kinds.Split(',').SelectMany((kind, k) =>
            Enumerable.Range(0, 120).Select(i => $"P{i},{kind},{(10.5 + k + (i % 7)) * Math.Pow(ratio, k)},{i % 2}\n"));
        var error = Record.Exception(() => Read(Request($"{header},disease\n{string.Concat(rows)}")));
        Assert.Equal(verdict != "read", error is not null);
        Assert.Equal(
            verdict != "read",
            (error?.Message ?? Said).Replace("\"", "").Contains($"--long {header}", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("id,disease,A,,B,\n,,Conc,CV%,Conc,CV%", "A Conc|B Conc")]
    [InlineData(",,A,,B,\nid,disease,Conc,CV%,Conc,CV%", "A Conc|B Conc")]
    [InlineData("id,disease,A,A,B,B\n,,day 1,day 2,day 1,day 2", "A day 1|A day 2|B day 1|B day 2")]
    [InlineData("id,disease,A,,B,\n,,1,2,1,2", "A 1|A 2|B 1|B 2")]
    [InlineData(",,A,,B,\nid,disease,Mean,SD,Mean,SD\n,,ng/mL,ng/mL,U/L,U/L", "A Mean|B Mean")]
    [InlineData("Record,disease,Alpha,Beta,Gamma,Delta\nid,dx,alpha,beta,gamma,d", "Alpha|Beta|Gamma|Delta d")]
    [InlineData(",,Serum,,Urine,\nid,disease,A,B,C,D", "A|B|C|D")]
    [InlineData("id,disease,A,A CV,RDW-CV,B LOD", "A|RDW-CV")]
    public void Names_are_joined_only_where_one_row_does_not_name_each_column(string header, string markers) =>
        Assert.Equal(
            markers.Split('|'), Read(Request(header + "\nP1,1,1.5,2.5,3.5,4.5\nP2,0,5.5,6.5,7.5,8.5\n")).Sample.Markers);

    [Theory]
    [InlineData(
        "id,disease,,A,,B\n,,CV%,Conc,CV%,Conc\nP1,1,1.5,2.5,3.5,4.5\nP2,0,5.5,6.5,7.5,8.5\n", "'CV%' has no name above it")]
    [InlineData("id,disease,A\nP1,1,28,66\nP2,0,13,18\n", "Line 2 has 4 cells")]
    [InlineData("id,P1,P2,P3,P4\ndisease,1,0,1,0\nA,1.5,2.5,3.5\nB,1,2,3,4\n", "Line 3 has 4 cells, but line 4 has 5")]
    [InlineData("id,P1,P2,P3,P4\ndisease,1,0,1,0\nA,1.5,2.5,x,3.5\n", "'A', column 4: \"x\"")]
    [InlineData(
        "id,disease,A\nP1,1,1.5\nP2,,2.5\nP3,,3.5\nP4,0,4.5\nP5,,5.5\n", "Most of the measurements would be lost: 3 rows of 5")]
    [InlineData("disease,A,,\n1,1.5,2.5,3.5\n0,4.5,5.5,6.5\n", "their columns have no name: #3, #4")]
    [InlineData("<html><frameset></frameset></html>", "is HTML without a table. Open it in a spreadsheet")]
    [InlineData("<table><tr><td>disease<td>A<tr><td>1<td>1.2", "may be cut short")]
    [InlineData("<?xml version='1.0'?><results/>", "is XML, but no Excel 2003 spreadsheet")]
    [InlineData("<?xml version='1.0'?><!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", "is XML that is damaged")]
    [InlineData("MIME-Version: 1.0\n", "web archive")]
    public void A_layout_that_would_be_misread_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(Request(text)));

    [Theory]
    [InlineData("disease A B\n1 1.5 2.5\n0 3.5 4.5\n")]
    [InlineData("  disease   A    B\n1       1 1.5  2.5\n2       0 3.5  4.5\n")]
    [InlineData("\"disease\" \"A\" \"B\"\n\"1\" 1 1,5 2,5\n\"2\" 0 3,5 4,5\n")]
    [InlineData("\"disease\",\"A\",\"B\"\n\"1\",1,1.5,2.5\n\"2\",0,3.5,4.5\n")]
    [InlineData("\"P1\"\t\"P2\"\n\"disease\"\t1\t0\n\"A\"\t1.5\t3.5\n\"B\"\t2.5\t4.5\n")]
    [InlineData("Export of 2024\n,unit,P1,P2\ndisease,,1,0\nA,ng/mL,1.5,3.5\nB,U/L,2.5,4.5\n")]
    public void What_R_and_its_like_write_is_read(string text) =>
        Assert.Equal("1:1.5|2.5 0:3.5|4.5", Show(Read(Request(text)).Sample));

    [Fact]
    public void A_name_past_the_opening_is_a_late_header_or_a_late_row_of_labels()
    {
        var lines = string.Concat(Enumerable.Range(0, 120).Select(i => $"M{i},{i}.5,{i}.25,{i}.75,1\n"));
        Assert.Contains(
            "seems to be line 121, but it must be within the first 100 filled rows",
            Refusal(Request(lines + "disease;A\n1;1\n0;2\n")));
        Assert.Equal(120, Read(Request($"id,P1,P2,P3,P4\n{lines}disease,case,case,control,control\n")).Sample.Markers.Count);
    }

    [Fact]
    public void A_gzip_in_several_parts_is_read_whole_and_one_cut_short_is_refused()
    {
        byte[] packed = [.. Sheet.Gzip("disease,A\n1,1.5\n"u8.ToArray()), .. Sheet.Gzip("0,2.5\n1,3.5\n"u8.ToArray())];
        Assert.Equal("1:1.5 0:2.5 1:3.5", Show(Read(new StudyRequest(Save(packed), "disease")).Sample));
        Assert.Contains("cut short", Refusal(new StudyRequest(Save(packed[..^12]), "disease")));
    }

    [Fact]
    public void A_gzip_that_unpacks_past_the_limit_is_refused()
    {
        const int PartBytes = 16 << 20;
        using var part = new MemoryStream();
        using (var gzip = new GZipStream(part, CompressionLevel.Optimal))
        {
            gzip.Write(new byte[PartBytes]);
        }

        var parts = Enumerable.Repeat(part.ToArray(), (int)(FileLimits.UnpackedBytes / PartBytes) + 1);
        Assert.Contains(
            "larger than the limit of 1024 MB", Refusal(new StudyRequest(Save([.. parts.SelectMany(bytes => bytes)]), "disease")));
    }

    [Fact]
    public void What_reading_a_long_file_allocates_is_in_proportion_to_its_rows()
    {
        double BytesPerRow(int patients, int tests)
        {
            var text = new StringBuilder("id,disease,test,value\n");
            for (var i = 0; i < patients * tests; i++)
            {
                text.Append(null, $"P{i % patients},{i % 2},T{i / patients},{i}.5\n");
            }

            var request = Request(text.ToString()) with { Form = new() { Long = "id,test,value" } };
            var before = GC.GetAllocatedBytesForCurrentThread();
            Read(request);
            return (double)(GC.GetAllocatedBytesForCurrentThread() - before) / (patients * tests);
        }

        var small = BytesPerRow(200, 20);
        Assert.InRange(BytesPerRow(2000, 20), 0, 1.2 * small);
        Assert.InRange(BytesPerRow(200, 200), 0, 1.2 * small);
    }
}
