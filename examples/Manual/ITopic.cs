namespace Manual;

/// <summary>The code of one page of the docs. Each C# block on the page is a #region here, and a test holds the two equal.</summary>
internal interface ITopic
{
    void Run();
}
