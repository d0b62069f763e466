using System.CommandLine;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

/// <summary>The flags that settle what a file's form leaves open.</summary>
internal sealed class FormFlags
{
    private readonly Option<string> _sheet = Flags.Text(
        "--sheet", "NAME", "The workbook's sheet, if several have the columns.");
    private readonly Option<char?> _decimal = Flags.OneOf<char>(
        "--decimal", "The decimal mark, if the numbers do not show it.", [("point", '.'), ("comma", ',')]);
    private readonly Option<string> _encoding = Flags.Text(
        "--encoding", "NAME", "A text file's encoding, if it is not UTF-8, UTF-16 or Windows-1252.");
    private readonly Option<string[]> _where = Flags.List(
        "--where", "COL=V,W",
        "Only the rows with one of these values, or as in \"Age>=50\", with != > < >= or <=. Repeat it for several.");

    private readonly Option<string[]> _derive = Flags.List(
        "--derive", "NAME=EXPRESSION",
        "A column worked out from others, for a reference, a subgroup or a filter. It is never a marker.");
    private readonly Option<string[]> _missing = Flags.List(
        "--missing", "CODE,CODE", "More spellings of 'not measured', such as -999. COL=CODE holds for one column.");
    private readonly Option<string> _long = Flags.Text(
        "--long", "ID,NAME,VALUE",
        "The columns of a file with one row per result. A fourth is each result's detection limit.");
    private readonly Option<bool> _skipHidden = Flags.Switch(
        "--skip-hidden", "Leave out a workbook's hidden rows and columns.");
    private readonly Option<string> _flags = Flags.Text(
        FlagsFile.Flag, "FLAGS.txt", "A file with more flags, one to a line. The command line overrides it.");

    /// <summary>The flags that also apply to a file without patients, such as the costs.</summary>
    public IEnumerable<Option> Basic => [_sheet, _decimal, _encoding, _flags];

    public IEnumerable<Option> All => [_where, _derive, _missing, _long, _skipHidden, .. Basic];

    public ReadOptions Read(ParseResult arguments) =>
        new(arguments.GetValue(_sheet), arguments.GetValue(_encoding), arguments.GetValue(_decimal))
        {
            Where = arguments.GetValue(_where) ?? [],
            Derived = arguments.GetValue(_derive) ?? [],
            Missing = arguments.GetValue(_missing) ?? [],
            Long = arguments.GetValue(_long),
            SkipsHidden = arguments.GetValue(_skipHidden),
        };
}
