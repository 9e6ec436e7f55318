using System.Globalization;

namespace NativeSdp.Tests;

public sealed class NearestCommandTests : IDisposable
{
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [PublicDataTheory]
    [InlineData("high02", 0.527790464)]
    [InlineData("tec03", 0.0374166726)]
    [InlineData("bhwi01", 0.150554221)]
    [InlineData("mmb13", 30.332357)]
    [InlineData("fing97", 0.0490780808)]
    [InlineData("tyda99r1", 1.40455072)]
    [InlineData("beyu11", 0.00959111846)]
    [InlineData("usgs13", 0.0550510587)]
    public void PublicMatricesMoveTheirKnownDistance(string name, double distance) =>
        Assert.All(["auto", "adm"], method =>
        Expect.Small(
            (Command.Run("nearest", Repository.Public($"correlation/{name}.csv"), "--json", "--method",
            method)["objective"] / distance) - 1, 1e-6));

    [PublicDataTheory]
    [InlineData("fing97")]
    [InlineData("usgs13")]
    public void FixedEntriesStayExactly(string name)
    {
        (string input, string pattern) =
            (Repository.Public($"correlation/{name}.csv"), Repository.Public($"correlation/{name}_fixed_pattern.csv"));
        Command run = Command.Run("nearest", input, "--fixed", pattern, "--json", "--out", _files["out.csv"]);
        Assert.Equal("optimal", run.Status);
        Assert.All(Numbers(input).Zip(Numbers(_files["out.csv"]), Numbers(pattern)),
            cell => Assert.True(cell.Third == 0 || cell.First == cell.Second));
        Expect.Near(Command.Run("nearest", input, "--fixed", pattern, "--json", "--method", "adm")["objective"],
            run["objective"], 1e-6);
    }

    [Fact]
    public void LabelsBlanksAndTheLargestChangeAreKept()
    {
        Command run =
            Command.Run("nearest", Repository.File("samples/correlations.csv"), "--json", "--out", _files["out.csv"]);
        Assert.Equal((0, "stocks", "bonds"), (run.Code, (string)run.Json["largestChanges"]![0]!["row"]!,
            (string)run.Json["largestChanges"]![0]!["column"]!));
        Assert.StartsWith(",stocks,bonds,gold,oil\nstocks,1,0.6", File.ReadAllText(_files["out.csv"]));
    }

    [Theory]
    [InlineData("100\n100\n1")]
    [InlineData("100,100,1")]
    [InlineData("name,weight\nc,1\na,100\nb,100")]
    [InlineData("1,100,10\n100,1,10\n10,10,1")]
    public void WeightsComeAsAVectorOrATable(string weights)
    {
        string input = _files.Write("in.csv", "a,b,c\n1,.9,.9\n.9,1,-.9\n.9,-.9,1");
        double expected = NearestCorrelation.Solve(new[,] { { 1, .9, .9 }, { .9, 1, -.9 }, { .9, -.9, 1 } },
            new() { RowWeights = [100, 100, 1] }).Report.Objective;
        Expect.Near(expected, Command.Run("nearest", input, "--weights", _files.Write("w.csv", weights), "--json",
            "--out", _files["out.csv"])["objective"]);
        Assert.StartsWith("a,b,c\n1,", File.ReadAllText(_files["out.csv"]));
    }

    [Fact]
    public void WhatCannotBeMetOrReadIsSaid()
    {
        string input = _files.Write("in.csv", "1,.9,.9\n.9,1,-.9\n.9,-.9,1");
        Assert.Equal(1, Command.Run("nearest", input, "--upper", "-0.6").Code);
        Assert.Equal(1, Command.Run("nearest", input, "--fixed", _files.Write("all.csv", "1,1,1\n1,1,1\n1,1,1")).Code);
        Command.Run("nearest", input, "--fixed", _files.Write("two.csv", "1,0\n0,1"))
            .AssertRefused("this is for 2 rows");
        Command.Run("nearest", _files.Write("v.csv", "1,0\n0,-1"), "--covariance")
            .AssertRefused("variance of '2' is negative");
    }

    private static double[] Numbers(string path) =>
        [.. File.ReadLines(path).SelectMany(line => line.Split(','))
            .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
}
