namespace NativeSdp.Tests;

/// <summary>The project's own files, and the public problems beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Data { get; } =
        Path.Combine(Environment.GetEnvironmentVariable("NSDP_SHARED") ?? Path.Combine(Root, "..", "shared"), "data");

    public static string? WhyDataIsMissing =>
        Directory.Exists(Data) ? null : "The public problems are not in ../shared or NSDP_SHARED.";

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    public static string Public(string relativePath) => Path.Combine(Data, relativePath);

    public static string[] Files(string folder, string pattern) =>
        Directory.GetFiles(File(folder), pattern, SearchOption.AllDirectories);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "NativeSdp.sln")))
        {
            folder = folder.Parent!;
        }

        return folder.FullName;
    }
}

/// <summary>A theory over the public problems, skipped where they are absent.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class PublicDataTheoryAttribute : TheoryAttribute
{
    public PublicDataTheoryAttribute() => Skip = Repository.WhyDataIsMissing;
}

/// <summary>For tests of the whole process's state, which no other test may run beside.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
