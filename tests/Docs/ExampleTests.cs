using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

/// <summary>The C# examples of the README and the docs, word for word.</summary>
public sealed class ExampleTests
{
    [Fact]
    public void EveryExampleInTheDocsRunsHere()
    {
        static string Squeeze(string text) => Regex.Replace(text, @"\s+", " ").Trim();
        string tests = Squeeze(string.Concat(Repository.Files("tests/Docs", "*.cs").Select(File.ReadAllText)));
        string[] pages = [Repository.File("README.md"), .. Repository.Files("docs", "*.md")];
        string[] examples =
        [
            .. from page in pages
               from match in Regex.Matches(File.ReadAllText(page), "(?s)```csharp(.*?)```")
               select match.Groups[1].Value,
        ];
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Contains(Squeeze(example), tests));
    }

    [Fact]
    public void Linear()
    {
        // The least eigenvalue of [2 1; 1 2]: minimise <C, X> over PSD matrices with trace 1.
        var problem = new LinearProblem(Cone.Psd(2));
        problem.SetObjective(new(0, 0, 0, 2), new(0, 0, 1, 1), new(0, 1, 1, 2));    // block, row, column, value
        problem.AddConstraint([new(0, 0, 0, 1), new(0, 1, 1, 1)], Relation.Equal, 1);

        LinearResult result = LinearSdp.Solve(problem);
        double least = result.Report.Objective;          // 1
        double corner = result.Solution.X[0, 0, 1];      // -0.5

        Expect.Near(1, least);
        Expect.Near(-0.5, corner);
        CancellationToken cancellationToken = default;

        using var solver = new LinearSdpSolver(problem, new() { TimeLimit = TimeSpan.FromSeconds(30) });
        var solution = new LinearSolution(problem);
        solver.Solve(solution, cancellationToken);

        solver.SetRightSides([2]);
        SolveReport report = solver.Solve(start: solution, destination: solution, cancellationToken);

        Expect.Near(2, report.Objective);
    }
}
