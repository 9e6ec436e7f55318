using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

public sealed class ArchitectureTests
{
    private static readonly string[] s_foundations = ["Core", "Algebra", "Spectral", "Cones"];

    [Theory]
    [InlineData("Native")]
    [InlineData("Interop", "Native")]
    [InlineData("Solvers", "Interop")]
    [InlineData("Formats", "Solvers")]
    [InlineData("Mpi", "Solvers")]
    [InlineData("Cli", "Formats", "Mpi")]
    public void EachProjectRefersOnlyToThoseBelow(string folder, params string[] below)
    {
        string project = File.ReadAllText(Repository.Files($"src/{folder}", "*.csproj").Single());
        Assert.Equal(
            below,
            Regex.Matches(project, @"ProjectReference Include=""\.\./(\w+)").Select(match => match.Groups[1].Value));
    }

    [Fact]
    public void TheFoundationsUseNoProblemFolder()
    {
        string[] shared = [.. s_foundations.SelectMany(folder => Repository.Files($"src/Solvers/{folder}", "*.cs"))];
        string[] problemTypes =
        [
            .. from file in Repository.Files("src/Solvers", "*.cs").Except(shared)
               from match in Regex.Matches(
                   Code(file), @"(?m)^\w[\w ]* (?:class|struct|record|interface|enum) ([A-Z]\w+)")
               select match.Groups[1].Value,
        ];
        Assert.Contains(nameof(LinearProblem), problemTypes);
        Assert.All(
            shared, file => Assert.DoesNotMatch($@"(?<![.\w])({string.Join('|', problemTypes)})\b", Code(file)));
    }

    [Fact]
    public void TheSolversTouchNoFileConsoleOrEnvironment() =>
        Assert.All(Repository.Files("src/Solvers", "*.cs"),
            file => Assert.DoesNotMatch(@"\b(Console|File|Environment)\.", Code(file)));

    private static string Code(string file) => Regex.Replace(File.ReadAllText(file), @"//.*|""[^""\n]*""", "");
}
