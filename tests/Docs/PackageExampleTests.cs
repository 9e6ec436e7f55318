using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

/// <summary>The C# example of the packages' README, word for word.</summary>
public sealed class PackageExampleTests
{
    [Fact]
    public void Readme()
    {
        double[,] estimate = { { 1, 1, 0 }, { 1, 1, 1 }, { 0, 1, 1 } };     // not positive semidefinite
        CorrelationResult result = NearestCorrelation.Solve(estimate);
        double repaired = result.Matrix[0, 1];                              // 0.7607

        Assert.Equal(0.7607, repaired, 4);
        static string Squeezed(string file) => Regex.Replace(File.ReadAllText(Repository.File(file)), @"\s+", " ");
        Match example = Assert.Single(Regex.Matches(Squeezed("build/package-readme.md"), "```csharp(.*?)```"));
        Assert.Contains(example.Groups[1].Value, Squeezed("tests/Docs/PackageExampleTests.cs"));
    }
}
