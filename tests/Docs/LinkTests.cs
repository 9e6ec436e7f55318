using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

public sealed class LinkTests
{
    [Fact]
    public void EveryLinkInTheDocsLeadsToAFileAndAHeading()
    {
        string[] pages =
            [Repository.File("README.md"), Repository.File("CONTRIBUTING.md"), .. Repository.Files("docs", "*.md")];
        (string Target, string Anchor)[] links =
        [
            .. from page in pages
               from match in Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([\w./-]+)#?([\w-]*)\)")
               select (Path.Combine(Path.GetDirectoryName(page)!, match.Groups[1].Value), match.Groups[2].Value),
        ];
        Assert.NotEmpty(links);
        Assert.All(links, link =>
            Assert.True(Path.Exists(link.Target) && (link.Anchor == "" || Anchors(link.Target).Contains(link.Anchor))));
    }

    private static IEnumerable<string> Anchors(string page) =>
        from line in File.ReadLines(page)
        where line.StartsWith('#')
        select Regex.Replace(line, @"[^\w -]", "").Trim().Replace(' ', '-').ToLowerInvariant();
}
