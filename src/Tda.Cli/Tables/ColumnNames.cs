using System.Text.RegularExpressions;

namespace Tda.Cli.Tables;

/// <summary>What a column's name says of its use.</summary>
internal static partial class ColumnNames
{
    private const string Numbered = " ?(id|no|nr|num|number|code|#)? ?$";

    public static bool IsIdentifier(string name) => Identifier().IsMatch(Words(name)) || IsPatient(name);

    public static bool IsPatient(string name) => Patient().IsMatch(Words(name));

    /// <summary>A sample's identifier, or one that does not say whose it is.</summary>
    public static bool IsSample(string name) => Sample().IsMatch(Words(name));

    /// <summary>Whether it names something that many patients share, such as a plate or a diagnosis.</summary>
    public static bool IsSharedByPatients(string name) => Shared().IsMatch(Words(name));

    public static bool IsDate(string name) => Date().IsMatch(Words(name));

    public static bool IsBatch(string name) => Batch().IsMatch(Words(name));

    /// <summary>A visit, a time or a replicate: which of a patient's samples a row is.</summary>
    public static bool IsOccasion(string name) => Occasion().IsMatch(Words(name));

    /// <summary>What was done to a patient or taken from them, which differs between their samples.</summary>
    public static bool IsCondition(string name) => Condition().IsMatch(Words(name));

    /// <summary>A form's status in a data capture system, whose values are 0, 1 and 2.</summary>
    public static bool IsFormStatus(string name) => FormStatus().IsMatch(Words(name));

    /// <summary>A record of how the assay ran or how the row was entered.</summary>
    public static bool IsBookkeeping(string name) => Bookkeeping().IsMatch(Words(name)) || IsLimit(name);

    public static bool IsLimit(string name) => Limit().IsMatch(Words(name));

    /// <summary>The spread of replicates. That of cell sizes or of a day's glucose is a measurement.</summary>
    public static bool IsVariation(string name) =>
        Variation().IsMatch(Words(name)) && !CellSizes().IsMatch(name)
            && !name.StartsWith("gluc", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Whether a name that is joined from parts, as "AFP" over "SD", is the spread of that marker's replicates.
    /// </summary>
    public static bool IsVariation(IReadOnlyList<string> parts) =>
        parts.Skip(1).Any(part => SpreadAlone().IsMatch(part)) && !parts.Any(part => CellSizes().IsMatch(part));

    public static bool IsUnit(string name) => Unit().IsMatch(Words(name));

    /// <summary>Whether it says which test a row is, as in a file with one row per result.</summary>
    public static bool IsTestName(string name) => TestName().IsMatch(Words(name));

    /// <summary>Whether it holds results without saying of what.</summary>
    public static bool IsResult(string name) => Result().IsMatch(Words(name)) || Concentration().IsMatch(name);

    // "patient id" for patient_id and patientId.
    private static string Words(string name) => WordBreak().Replace(name, " ").Trim();

    [GeneratedRegex(@"[_.\-\s]+|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBreak();

    // "NO" alone is nitric oxide, and "ID1" a gene.
    [GeneratedRegex(
        @"\b(id|uid|identifier|mrn|barcode|accession)\b|^(#|nr|(?-i:No|no)|s/?no?|s no|number|index|idx|obs|counter|seq"
        + @"|unnamed: \d+"
            + "|(sample|specimen|record|case|row|line|entry|lab|study|serial|hospital|tube|aliquot)" + Numbered + ")$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Identifier();

    [GeneratedRegex(
        "^(mrn|pid|ptid|seqn|u?subjid|id (patient|subject)|(record|case) ?(id|no|nr|number)"
            + "|(patient|patienten|paciente|subject|subj|participant|person|individual|donor|proband|animal"
            + "|mouse)( ?(name|identifier))?" + Numbered
            + "|pa?t ?(id|no|nr|num|number))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Patient();

    [GeneratedRegex("^(id|identifier|study ?(id|no|number)|(sample|specimen)( ?name)?" + Numbered + ")$", RegexOptions.IgnoreCase)]
    private static partial Regex Sample();

    [GeneratedRegex(@"\b(batch|plate|run|lot|well|site|cent(re|er)|hosp|clinic|cohort|visit|assay|panel|kit|doctor|physician|diagnos|icd|date|time|stage)", RegexOptions.IgnoreCase)]
    private static partial Regex Shared();

    [GeneratedRegex(@"\b(date|datum|fecha|dob|birthday|birthdate|timestamp|datetime)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Date();

    [GeneratedRegex(
        @"^((assay |sample |lab |study |kit )?(batch|plate|run|lot|well|site|centre|center)|cohort|visit|fold|zip"
        + @"|postcode|rack|box|slide|lane|position|operator|instrument)" + Numbered,
        RegexOptions.IgnoreCase)]
    private static partial Regex Batch();

    [GeneratedRegex(@"^(a?visit|visitnum|event|occasion|session|draw|time|time ?point|(study |visit )?day|week|month|year|rep|repeat|replicate|duplicate|instance)( ?name)?" + Numbered, RegexOptions.IgnoreCase)]
    private static partial Regex Occasion();

    [GeneratedRegex(@"\b(completed?|form status|verified|locked)\??( ?\d+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex FormStatus();

    [GeneratedRegex(
        @"\b(qc|redcap|dilution|flag|(inc|det|ext|amp) ctrl|bead count|missing ?freq|freeze thaw|(ha?emolysis|lipa?emia"
        + @"|icterus) index)\b|^((run|injection|analysis|acquisition|sample|row|sort) ?)?order$|^(injection|filter \$)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Bookkeeping();

    [GeneratedRegex(@"\b([lu]?lo[dq]|detection limit|limit of (detection|quanti\w+)|(lower|upper) limit|ref(erence)? (low|high|min|max|range))\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Limit();

    [GeneratedRegex(@"(^|[\s(\[])%? ?CV ?(%|\(%\)|\[%\]|pct|percent)?[)\]]?$|^(% ?CV|CV ?%) ", RegexOptions.IgnoreCase)]
    private static partial Regex Variation();

    [GeneratedRegex("[RPHM]DW|red cell", RegexOptions.IgnoreCase)]
    private static partial Regex CellSizes();

    [GeneratedRegex(@"^((result|value|test) )?(units?|uom|einheit|unidad|unité)$|^(valueuom|lb(or|st)resu|avalu)$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();

    [GeneratedRegex(
        @"^((lab )?test|assay|analy[ts]e?|(bio)?marker|param(eter|cd)?|protein|gene|target|metabolite|compound|cytokine"
        + @"|component|feature|variable|item|loinc|lbtest(cd)?)( ?(name|code|id))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TestName();

    [GeneratedRegex(
        @"^((lab|test|numeric|obs|calc|mean) )*(result|value|valuenum|npx|conc|concentration|level|measurement|reading"
        + @"|intensity|abundance|expression|amount|aval|lborres|lbstresn|(mess)?wert|ergebnis|valor|valeur)( (value|num"
        + @"|mean))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Result();

    [GeneratedRegex(@"^[(\[]?[mµμunpf]?(g|mol|I?U)/[mµμud]?L[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Concentration();

    [GeneratedRegex(@"^(arm|treatment|condition|phase|period|side|eye|tissue|matrix|fluid|rater|reader|method|(sample|specimen) type)$", RegexOptions.IgnoreCase)]
    private static partial Regex Condition();

    [GeneratedRegex(@"^(% ?)?(CV|R?SD|SEM?|std?\.? ?dev\.?)( ?\(?%\)?)?$|^(?-i:n)$", RegexOptions.IgnoreCase)]
    private static partial Regex SpreadAlone();
}
