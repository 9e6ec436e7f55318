namespace NativeSdp;

/// <summary>
/// The pieces of matrix blocks between which the data has no entry. X may be zero there, so each is a block of its own.
/// </summary>
internal sealed class BlockSplit
{
    private readonly BlockLayout _whole;

    // For each node of the whole, its piece and its index there.
    private readonly int[] _pieceOf, _indexOf;

    private BlockSplit(BlockLayout whole, BlockLayout pieces, int[] pieceOf, int[] indexOf) =>
        (_whole, Layout, _pieceOf, _indexOf) = (whole, pieces, pieceOf, indexOf);

    public BlockLayout Layout { get; }

    /// <summary>Null when no block falls apart.</summary>
    public static BlockSplit? Find(BlockLayout whole, ReadOnlySpan<int> rowPlaces, ReadOnlySpan<int> objectivePlaces)
    {
        int[] parent = new int[whole.Nodes], pieceOf = new int[whole.Nodes], indexOf = new int[whole.Nodes];
        int joins = 0;
        for (int block = 0; block < whole.Blocks.Length; block++)
        {
            bool isMatrix = whole.Blocks[block].Kind == ConeKind.Psd;
            for (int first = whole.FirstNode(block), k = 0; k < whole.Blocks[block].Size; k++)
            {
                (parent[first + k], joins) = isMatrix ? (first + k, joins + Math.Min(k, 1)) : (first, joins);
            }
        }

        Join(whole, objectivePlaces, parent, ref joins);
        Join(whole, rowPlaces, parent, ref joins);
        if (joins == 0)
        {
            return null;
        }

        List<int> sizes = [], owners = [];
        for (int node = 0, block = 0; node < parent.Length; node++)
        {
            block += node == whole.FirstNode(block + 1) ? 1 : 0;
            int root = Root(parent, node);
            pieceOf[node] = root == node ? sizes.Count : pieceOf[root];
            if (root == node)
            {
                sizes.Add(0);
                owners.Add(block);
            }

            indexOf[node] = sizes[pieceOf[node]]++;
        }

        var pieces = new Cone[sizes.Count];
        for (int piece = 0; piece < pieces.Length; piece++)
        {
            Cone owner = whole.Blocks[owners[piece]];
            pieces[piece] = owner.Kind == ConeKind.Psd ? Cone.Psd(sizes[piece]) : owner;
        }

        return new(whole, new(pieces), pieceOf, indexOf);
    }

    /// <summary>Where a place of the whole lies among the pieces.</summary>
    public int PlaceOf(int wholePlace)
    {
        (int low, int high) = _whole.NodesAt(wholePlace);
        return Layout.Place(_pieceOf[low], _indexOf[low], _indexOf[high]);
    }

    /// <summary>For each place of the pieces, its place in the whole.</summary>
    public int[] WholePlaces()
    {
        int[] members = new int[_pieceOf.Length], places = new int[Layout.Dimension];
        for (int node = 0; node < members.Length; node++)
        {
            members[Layout.FirstNode(_pieceOf[node]) + _indexOf[node]] = node;
        }

        for (int piece = 0, block = 0, place = 0; piece < Layout.Blocks.Length; piece++)
        {
            Cone cone = Layout.Blocks[piece];
            ReadOnlySpan<int> nodes = members.AsSpan(Layout.FirstNode(piece), cone.Size);
            block += nodes[0] >= _whole.FirstNode(block + 1) ? 1 : 0;
            for (int j = 0, first = _whole.FirstNode(block); j < cone.Size; j++)
            {
                for (int i = j; i < (cone.Kind == ConeKind.Psd ? cone.Size : j + 1); i++)
                {
                    places[place++] = _whole.Place(block, nodes[i] - first, nodes[j] - first);
                }
            }
        }

        return places;
    }

    /// <summary>Union-find, with the least node of a piece as its root. It ends once no join is left to make.</summary>
    private static void Join(BlockLayout layout, ReadOnlySpan<int> places, int[] parent, ref int joinsLeft)
    {
        for (int k = 0; k < places.Length && joinsLeft > 0; k++)
        {
            (int low, int high) = layout.NodesAt(places[k]);
            (low, high) = (Root(parent, low), Root(parent, high));
            parent[Math.Max(low, high)] = Math.Min(low, high);
            joinsLeft -= low == high ? 0 : 1;
        }
    }

    private static int Root(int[] parent, int node)
    {
        while (parent[node] != node)
        {
            node = parent[node] = parent[parent[node]];
        }

        return node;
    }
}
