using Tda.Cli.Output;
using Tda.Cli.Studies;
using Tda.MLNet;

namespace Tda.Cli.Tests;

/// <summary>A test that reads a study, and looks at what was said meanwhile.</summary>
public abstract class StudyTest : Scratch
{
    /// <summary>The notes and warnings of the last reading.</summary>
    protected string Said { get; private set; }

    /// <summary>A sample as "class:cell|cell class:cell|cell".</summary>
    protected static string Show(TdaSample sample) =>
        string.Join(' ', Enumerable.Range(0, sample.RowCount)
            .Select(row => $"{(sample.IsCase(row) ? 1 : 0)}:{string.Join('|', sample.Row(row))}"));

    private protected Study Read(StudyRequest request)
    {
        using var error = new StringWriter();
        var study = StudyReader.Read(request, new Terminal(TextWriter.Null, error));
        Said = error.ToString();
        return study;
    }

    private protected StudyRequest Request(string text, string label = "disease") => new(Save(text), label);

    private protected string Refusal(StudyRequest request) => Assert.Throws<InputException>(() => Read(request)).Message;
}
