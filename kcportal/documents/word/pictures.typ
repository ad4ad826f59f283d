// One page for each graph, of the graph's own size.
#set page(width: auto, height: auto, margin: 0pt)
#for (file, width) in json("data.json") { page(image(file, width: width * 1pt)) }
