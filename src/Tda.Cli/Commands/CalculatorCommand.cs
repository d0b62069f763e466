using System.CommandLine;
using System.Text;
using Tda.Cli.Output;
using Tda.Cli.Scoring;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

internal sealed class CalculatorCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.ModelZip();
    private readonly Option<string> _out = Flags.Text("--out", "PAGE.html", "Where to write the page.");
    private readonly Option<string> _title = Flags.Text(
        "--title", "TEXT", "The page's heading. Name the disease, and the patients whom the model is for.");
    private readonly Option<string[]> _units = Flags.List(
        "--unit", "MARKER=UNIT", "A marker's unit, if the study's file did not give it. Repeat it for several.");
    private readonly Option<double?> _prevalence =
        Flags.Prevalence("The prevalence that the page starts with. Default: the model's.");

    public CalculatorCommand()
        : base(
            "calculator",
            "Write one offline HTML page on which a clinician works out a patient's result.",
            "tda calculator model.zip --out calculator.html",
            "tda calculator model.zip --out liver.html --title \"Liver cancer in cirrhosis\" --prevalence 0.03 --unit AFP=ng/mL")
    {
        _out.Required = true;
        Add(_model);
        AddAll([_out, _title, _prevalence, _units]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var modelPath = arguments.GetRequiredValue(_model);
        var path = arguments.GetRequiredValue(_out);
        var file = new SafeFile(path, modelPath);
        var zip = ModelZip.Load(modelPath);
        ZipExport.RequireBareModel(zip, "A calculator");
        if (zip.Diagnoses is not null && arguments.GetValue(_prevalence) is not null)
        {
            throw new InputException(
                "--prevalence is for two classes. State the shares of several diagnoses with 'tda fit --prevalences', "
                + "or change them on the page.");
        }

        FittedModel model = arguments.GetValue(_prevalence) is { } prevalence
            ? ((TdaModel)zip.Model).WithPrevalence(prevalence)
            : zip.Model;
        var options = new CalculatorOptions { Units = Units(arguments.GetValue(_units) ?? [], new([.. model.Markers, .. model.Covariates], "marker")) };
        options = options with { Title = arguments.GetValue(_title) ?? options.Title };

        var html = Page(() => model.ToCalculatorHtml(options));
        file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(html)), cancellation);
        if (model is TdaModel { Validations: [] })
        {
            terminal.Note("The page says that the model has no validation. 'tda validate --save-model' records one.");
        }

        terminal.Note($"Wrote {path}.");
    }

    private static string Page(Func<string> write)
    {
        try
        {
            return write();
        }
        catch (NotSupportedException refusal)
        {
            throw new InputException(refusal.Message, refusal);
        }
    }

    private static Dictionary<string, string> Units(string[] pairs, NameIndex markers)
    {
        var units = new Dictionary<string, string>();
        foreach (var pair in pairs.SelectMany(list => list.Count(letter => letter == '=') > 1 ? list.Split(',') : [list]))
        {
            var split = pair.LastIndexOf('=');
            if (split < 1)
            {
                throw new InputException($"--unit is '{pair}'. Write MARKER=UNIT, such as AFP=ng/mL.");
            }

            units[markers[markers.Require(pair[..split])]] = pair[(split + 1)..].Trim();
        }

        return units;
    }
}
