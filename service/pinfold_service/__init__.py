"""The HTTP service. It checks requests and asks Neo4j; all numerical work goes to the workers.

app, routes/                       the application, and a module for each resource
page/                              the web page
access, body_limit                 who may ask, and how much they may send
parameters, uploads, job_requests  what requests carry
problems, examples                 errors as answers; the examples of the API's document
dispatch, sweeper                  handing jobs to the workers, and again if they are lost
"""
