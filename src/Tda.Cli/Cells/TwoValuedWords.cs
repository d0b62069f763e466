using System.Collections.Frozen;

namespace Tda.Cli.Cells;

/// <summary>Words whose coding as 1 and 0 is the same in every file, so that a model needs no record of it.</summary>
internal static class TwoValuedWords
{
    private static readonly FrozenDictionary<string, bool> Answers = Coded(
        "yes,y,true,t,positive,pos,present,abnormal,male,m",
        "no,n,false,f,negative,neg,absent,notpresent,not present,normal,female");

    private static readonly FrozenDictionary<string, bool> Classes = Coded(
        "1,yes,y,true,t,positive,pos,present,case,cases,disease,diseased,malignant,cancer",
        "0,no,n,false,f,negative,neg,absent,control,controls,ctrl,healthy,benign,normal");

    /// <summary>A yes/no marker's value.</summary>
    public static bool? Answer(string word) => Answers.TryGetValue(word, out var answer) ? answer : null;

    /// <summary>Whether a label names the diseased class, if the word alone says so.</summary>
    public static bool? IsCase(string word) => Classes.TryGetValue(word, out var isCase) ? isCase : null;

    private static FrozenDictionary<string, bool> Coded(string ones, string zeros) =>
        ones.Split(',').Select(word => (word, true)).Concat(zeros.Split(',').Select(word => (word, false)))
            .ToFrozenDictionary(pair => pair.word, pair => pair.Item2, StringComparer.OrdinalIgnoreCase);
}
