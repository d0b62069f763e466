using System.Globalization;
using Tda.Studies;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (IStudy.All.FirstOrDefault(study => study.Name == args.FirstOrDefault()) is not { } chosen)
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project tests/Tda.Studies -- STUDY [ARGUMENTS]");
    foreach (var study in IStudy.All)
    {
        Console.Error.WriteLine($"  {study.Name,-20} {study.Summary}");
    }

    return 2;
}

chosen.Run(args[1..]);
return Environment.ExitCode;
