namespace Tda.Studies;

/// <summary>A measurement too long for the test suite. It prints the table that the docs quote.</summary>
internal interface IStudy
{
    /// <summary>Every class that implements this, by name.</summary>
    static IReadOnlyList<IStudy> All { get; } =
    [
        .. typeof(IStudy).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IStudy)))
            .Select(type => (IStudy)Activator.CreateInstance(type))
            .OrderBy(study => study.Name, StringComparer.Ordinal),
    ];

    string Name { get; }

    string Summary { get; }

    /// <summary>Whether it reads ../shared, so that its trial is skipped where that is absent.</summary>
    bool NeedsSharedData => false;

    void Run(string[] arguments);

    /// <summary>Goes through the code of <see cref="Run"/> at a tiny size, in about half a second. CI calls it.</summary>
    /// <param name="folder">An empty folder for any files, which is deleted afterwards.</param>
    void Trial(string folder);
}
