namespace NativeSdp.Tests;

/// <summary>The programs under samples/, which are built with the tests.</summary>
internal static class Samples
{
    /// <summary>The executable of samples/NAME/NAME.csproj, in the tests' own configuration.</summary>
    public static string Program(string name) =>
        Repository.File($"artifacts/bin/{name}/{new DirectoryInfo(AppContext.BaseDirectory).Name}/{name}");
}
