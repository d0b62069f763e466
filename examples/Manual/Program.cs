using System.Reflection;
using Manual;

// Runs the docs' code: every topic, or those named on the command line. Their files are read and written beside the program.
Directory.SetCurrentDirectory(AppContext.BaseDirectory);
var topics = Assembly.GetExecutingAssembly().GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(ITopic)))
    .ToDictionary(type => type.Name, StringComparer.OrdinalIgnoreCase);

foreach (var name in args.Length > 0 ? args : [.. topics.Keys.Order(StringComparer.Ordinal)])
{
    if (!topics.TryGetValue(name, out var topic))
    {
        Console.Error.WriteLine($"There is no topic '{name}'. Use one of {string.Join(", ", topics.Keys)}.");
        return 2;
    }

    Console.WriteLine($"== {topic.Name}");
    ((ITopic)Activator.CreateInstance(topic)!).Run();
}

return 0;
