using Tda.Cli.Studies;
using Tda.Cli.Tables;

namespace Tda.Cli.Tests.Reading;

/// <summary>A random study, saved in a random combination of layout, spelling, format and packing.</summary>
public class RandomFormTests : StudyTest
{
    private static readonly string[] Formats = [",", ";", "\t", "xlsx", "xml", "html"];

    [Fact]
    public void Every_combination_gives_the_clean_study_or_names_its_cause() => Assert.All(Enumerable.Range(
        0, FuzzRounds(200)), seed =>
    {
        var export = new RandomExport(new Random(seed));
        var request = new StudyRequest(Save(export.Bytes), "Diagnosis") { Form = export.Flags };
        if (export.Cause is { } cause)
        {
            var refusal = Record.Exception(() => Read(request));
            Assert.Contains(cause, refusal is InputException ? refusal.Message : Said);
            return;
        }

        Assert.Equal(export.Expected, Show(Read(request).Sample));
        Assert.DoesNotContain("Warning", Said);
    });

    [Fact]
    public void A_randomly_damaged_export_gives_a_sample_or_a_refusal() => Assert.All(Enumerable.Range(
        0, FuzzRounds(200)), seed =>
    {
        var random = new Random(seed);
        var export = new RandomExport(random);
        var bytes = export.Bytes.ToList();
        for (var edits = random.Next(1, 6); edits > 0; edits--)
        {
            var at = random.Next(random.Next(2) == 0 ? bytes.Count : Math.Min(bytes.Count, 600));
            bytes.RemoveAt(at);
            bytes.InsertRange(at, Enumerable.Repeat(
                random.Next(4) == 0 ? (byte)random.Next(256) : "\",;\t\n<>/'09- "u8[random.Next(13)], random.Next(4)));
        }

        var error = Record.Exception(() => Read(new StudyRequest(Save([.. bytes]), "Diagnosis") { Form = export.Flags }));
        Assert.True(error is null or InputException, error?.ToString());
    });

    private sealed class RandomExport
    {
        private readonly Random _random;
        private readonly string _format;
        private readonly int _markers;

        public RandomExport(Random random)
        {
            _random = random;
            _format = Formats[random.Next(Formats.Length)];
            _markers = random.Next(2, 5);
            var patients = random.Next(12, 19);
            var cells = Enumerable.Range(0, patients)
                .Select(i => Enumerable.Range(0, _markers).Select(j => Cell(i, j)).ToArray())
                .ToList();
            var isCase = cells.Select((_, i) => i < patients / 2).ToList();
            Expected = string.Join(' ', cells.Select((row, i) =>
                $"{(isCase[i] ? 1 : 0)}:{string.Join('|', row.Select(cell => cell == "" ? "missing" : cell))}"));

            var blank = random.GetItems(["", "NA", ".a", "#NULL!", "-999"], 1)[0];
            Flags = new() { Missing = blank == "-999" ? [blank] : [] };
            var rows = cells.Select((row, i) => (string[])[$"P{i}", isCase[i]
                ? "case"
                : "control", .. row.Select(cell => cell == "" ? blank : Spelt(cell))]).ToList();
            var layout = random.Next(6);
            Spoil(rows, layout);
            string[] header = ["PatientID", "Diagnosis", .. Enumerable.Range(0, _markers).Select(j => $"IL{j + 1}")];
            var sheet = layout switch
            {
                0 => Long(header, rows),
                1 => new([.. header.Select((name, j) => (string[])[name, .. rows.Select(row => row[j])])]),
                2 => TwoHeaders(header, rows),
                3 when IsText => new([header, .. rows.Select((row, i) => (string[])[$"{i + 1}", .. row])]),
                3 => MergedLabels(header, rows),
                4 => new([[.. header, "QC deviation", "labs_complete"], .. rows.Select((row, i) =>
                    (string[])[.. row, $"0.{i}5", $"{i % 3}"])]),
                _ => new([["Exported by the lab"], header, .. rows]),
            };
            Bytes = random.Next(4) == 0 ? Sheet.Gzip(sheet.As(_format)) : sheet.As(_format);
        }

        public string Expected { get; }

        public byte[] Bytes { get; }

        public ReadOptions Flags { get; private set; }

        /// <summary>What a refusal or a warning must say, if the export has a fault.</summary>
        public string Cause { get; private set; }

        private bool IsText => _format.Length == 1;

        // The first patient is complete, so that every marker is in a long file, in order.
        private string Cell(int patient, int marker) => _random.Next(patient == 0 ? 2 : 0, 12) switch
        {
            0 => "",
            1 => "<0.5",
            _ => $"{(_random.Next(100, 900) * (marker + 1) / 10.0) + 0.05:F2}",
        };

        private string Spelt(string cell) =>
            (_format == ";" ? cell.Replace('.', ',') : cell) + (_random.Next(8) == 0 ? " H" : "");

        private void Spoil(List<string[]> rows, int layout)
        {
            (string Cell, string Cause)[] faults =
            [
                ("*3.3", "\"*3.3\" is not a number"),
                ("6-Jan", "is a date"),
                ("-9999", "read as missing"),
                ("45297", "number for a date"),
            ];
            if (_random.Next(4) == 0 && layout != 0)
            {
                (rows[_random.Next(rows.Count)][2], Cause) = faults[_random.Next(faults.Length)];
            }
        }

        private Sheet Long(string[] header, List<string[]> rows)
        {
            var isStated = _random.Next(4) > 0;
            Flags = Flags with { Long = isStated ? "PatientID,Test,Result" : null };
            Cause = isStated ? null : "--long PatientID,Test,Result";
            var results = rows.SelectMany(row =>
                row.Skip(2).Select((cell, j) => new[] { row[0], row[1], header[j + 2], cell }));
            return new([["PatientID", "Diagnosis", "Test", "Result"], .. _random.Next(2) == 0
                ? results
                : results.OrderBy(result => result[2])]);
        }

        private Sheet TwoHeaders(string[] header, List<string[]> rows)
        {
            string[] Paired(string[] row, Func<string, string[]> pair) => [.. row[..2], .. row[2..].SelectMany(pair)];
            var sheet = new Sheet([
                Paired(header, name => [name, ""]),
                Paired(["", "", .. header[2..]], _ => ["CV%", "Conc"]),
                .. rows.Select(row => Paired(row, cell => [$"{_random.Next(2, 9)}", cell]))]);
            sheet.Merges.AddRange(
                [(0, 0, 2, 1), (0, 1, 2, 1), .. Enumerable.Range(0, _markers).Select(j => (0, 2 + (2 * j), 1, 2))]);
            return sheet;
        }

        private static Sheet MergedLabels(string[] header, List<string[]> rows)
        {
            var sheet = new Sheet([header, .. rows]);
            sheet.Merges.AddRange([(1, 1, rows.Count / 2, 1), (1 + (rows.Count / 2), 1, rows.Count - (rows.Count / 2), 1)]);
            return sheet;
        }
    }
}
